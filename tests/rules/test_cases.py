"""Every case gives exactly its findings and final areas, and every rule has its cases.

The main cases run for all three services, and the others for one each. MCX_ALL_SERVICES=1 runs all for all.
"""
import os
import zlib
from collections import Counter

import pytest

from rules.cases import CASES, MAIN_CASES
from rules.cases.table import SEVERITIES
from support import SERVICES, analyse


def services_for(case):
    if case in MAIN_CASES or os.environ.get("MCX_ALL_SERVICES"):
        return SERVICES
    return [SERVICES[zlib.crc32(case.name.removesuffix("-twin").encode()) % len(SERVICES)]]


@pytest.mark.parametrize("case, service", [(case, each) for case in CASES for each in services_for(case)], ids=str)
def test_case(case, service, tmp_path):
    played = case.play(tmp_path, service)
    result = analyse(played.options, played.recording)

    messages = "\n".join(f"{finding['rule']}: {finding['message']}" for finding in result.findings)
    assert played.verdicts(result.findings) == played.expected, messages
    assert result.status == any(verdict.severity == "error" for verdict in played.expected)
    if played.scene.final_areas is not None:
        areas = [(area["service"], area["user"], area["kind"], area["group"], area["state"])
                 for area in result.of_type("area")]
        driver = played.scene.user()
        assert Counter(areas) == Counter((service.name, driver.mc_id, *area) for area in played.scene.final_areas)


def test_every_rule_has_a_case_that_raises_it_and_a_silent_twin():
    listed = {rule["rule"]: rule["severity"] for rule in analyse("--list-rules").of_type("rule")}
    paired = {case.rule for case in MAIN_CASES if case.twin and not case.twin.scene().findings}
    assert paired == set(listed)
    assert listed == SEVERITIES


def test_case_names_are_unique():
    assert [name for name, count in Counter(map(str, CASES)).items() if count > 1] == []

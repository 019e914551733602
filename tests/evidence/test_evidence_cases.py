"""Whatever the error, the evidence file gives it again, and gives no other."""
import os
from itertools import groupby
from pathlib import Path

import pytest

from evidence.evidence_file import errors, export
from rules.cases import CASES
from rules.cases.table import ERRORS


def has_error(case):
    return any(rule in ERRORS for rule, _ in case.scene().findings)


def is_doubtful(case):
    return any(rule in ("undecided", "ack-unseen") for rule, _ in case.scene().findings)


def without_shifts(options):
    """The evidence has them applied."""
    return [option for before, option in zip([None, *options], options) if "--shift" not in (before, option)]


@pytest.mark.parametrize("case", [case for case in CASES if has_error(case) or is_doubtful(case)], ids=str)
def test_rule_table(case, tmp_path):
    played = case.play(tmp_path)
    settings = without_shifts(played.options)
    evidence = export(tmp_path, played.recording, [each for each in played.options if each not in settings],
                      settings=settings)
    assert evidence.original.findings
    assert errors(evidence.alone.findings) == errors(evidence.original.findings), evidence.remarks
    assert "analysed alone" not in evidence.remarks


def story_of(capture):
    return capture.name.removesuffix(".gz").rsplit(".", 2)[0]


if "MCX_EXTRA_CAPTURES" in os.environ:
    def test_extra_captures(tmp_path):
        """Files named STORY.PART.pcap in those folders are analysed together, story by story."""
        found = 0
        folders = os.environ["MCX_EXTRA_CAPTURES"].split(os.pathsep)
        paths = sorted(path for folder in folders for path in Path(folder).iterdir())
        for name, captures in groupby(paths, story_of):
            evidence = export(tmp_path, list(captures))
            assert errors(evidence.alone.findings) == errors(evidence.original.findings), (name, evidence.remarks)
            found += len(errors(evidence.original.findings))
        assert found

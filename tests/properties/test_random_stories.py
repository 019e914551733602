"""Correct traffic is never accused, however it is carried and captured; one planted fault gives one finding.

MCX_SEEDS=500 tries more stories than the default.
"""
import os
from random import Random

import pytest

from properties.stories import FAULTS, random_story, record_randomly
from support import Network, analyse, record
from support.captures import write_capture

SEEDS = range(int(os.environ.get("MCX_SEEDS", 20)))


def shuffled(paths, seed):
    return Random(seed).sample(list(paths), len(list(paths)))


def accusations(result, severities=("error", "warning", "note")):
    return [f"{finding['capture']}:{finding['frame']}: {finding['message']} [{finding['rule']}]"
            for finding in result.findings if finding["severity"] in severities]


def final_areas(result):
    return [[area[key] for key in ("service", "user", "kind", "group", "state")] for area in result.of_type("area")]


@pytest.mark.parametrize("seed", SEEDS)
def test_correct_story_gives_no_finding_and_the_same_areas_however_captured(seed, tmp_path):
    story, _ = random_story(seed)
    plain = analyse(record(story, tmp_path))
    scattered = analyse(shuffled(record_randomly(story, tmp_path, seed), seed))

    assert accusations(plain) == accusations(scattered) == []
    assert final_areas(plain) == final_areas(scattered) != []
    assert plain.summary["users"] == scattered.summary["users"] == 8


@pytest.mark.parametrize("seed", SEEDS)
def test_correct_story_gives_no_error_when_stretches_of_it_were_not_captured(seed, tmp_path):
    story, _ = random_story(seed)
    random, frames, files, start = Random(seed), Network().frames(story.transmissions()), [], 0
    while (start := start + random.uniform(5.5, 40)) < story.now:
        end = start + random.uniform(2, 90)
        files += write_capture(tmp_path / f"{len(files)}.pcap", [each for each in frames if start <= each.time < end])
        start = end

    result = analyse(shuffled(files, seed))
    assert result.summary["mc_messages"] > 0
    assert accusations(result, ["error"]) == []


@pytest.mark.parametrize("round_number", SEEDS[::10])
@pytest.mark.parametrize("rule", FAULTS)
def test_planted_fault_gives_exactly_its_finding(rule, round_number, tmp_path):
    seed = f"{rule} {round_number}"
    story, planted = random_story(seed, users=5, steps=8, fault=rule)
    recording = record_randomly(story, tmp_path, seed)
    result = analyse(shuffled(recording, seed))

    assert result.rules == [rule], accusations(result)
    (finding,) = result.findings
    assert (finding["user"], finding["service"]) == (planted.user.mc_id, planted.user.service.name)
    assert (finding["capture"], finding["frame"]) in recording.places(planted.exchange)

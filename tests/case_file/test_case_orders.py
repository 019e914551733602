"""Random stories, added in random orders with repeats, always give the one-run result.

MCX_SEEDS=500 tries more stories than the default.
"""
import os
from random import Random

import pytest

from case_file.cases import moment, unordered
from properties.stories import FAULTS, NETWORKS, random_story
from support import SERVER, analyse, record

SEEDS = range(int(os.environ.get("MCX_SEEDS", 6)))


def random_captures(seed, folder):
    """A story with a fault, from two probes. Some files are lost, which leaves gaps and open waits."""
    random = Random(seed)
    story, _ = random_story(seed, users=4, steps=6, fault=random.choice(list(FAULTS)))
    at_the_clients = {"keep": lambda frame: "client" in (node.role for node in frame.path), "shift": 0.001}
    files = []
    for name, probe in (("server.pcap", {"at": SERVER}), ("cab.pcapng", at_the_clients)):
        # Between whole milliseconds, so that no cut falls among one message's fragments.
        cuts = [round(random.uniform(0, story.now - 100), 3) + 0.0005 for _ in range(random.randrange(3, 7))]
        files += record(story, folder, random.choice(NETWORKS), name=name, cuts=cuts, **probe)
    return story, random.sample(files, len(files) - random.randrange(4))


def deliveries(files, random):
    """The files in batches, some of them several times."""
    queue = files + random.choices(files, k=3)
    random.shuffle(queue)
    while queue:
        yield [queue.pop() for _ in range(min(len(queue), random.randint(1, 2)))]


def identity(finding):
    return finding["rule"], finding["capture"], finding["frame"]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_order_with_repeats_and_partial_files(case, tmp_path, seed):
    _, files = random_captures(seed, tmp_path)
    random = Random(seed)
    shift = ["--shift", f"{files[0]}={random.choice([0, 0.5, -3, 1000])}"]
    expected = analyse(files, shift)
    for batch in deliveries(files, random):
        whole = batch[0].read_bytes()
        if random.random() < 0.3:
            batch[0].write_bytes(whole[:random.randrange(len(whole) // 2, len(whole))])
            case.news(batch)
            batch[0].write_bytes(whole)
        random.choice([case.news, case.report])(batch, shift if files[0] in batch else [])
    for path in files:
        path.unlink()
    result = case.report()
    assert (result.records, result.status) == (expected.records, expected.status)


@pytest.mark.parametrize("seed", SEEDS)
def test_news_is_the_difference_between_two_whole_runs(case, tmp_path, seed):
    _, files = random_captures(seed, tmp_path)
    added, before = set(), []
    in_time_order = [[path] for path in sorted(files, key=lambda path: path.stem.split("-")[1])]
    for batch in in_time_order if seed % 2 else deliveries(files, Random(seed)):
        added |= set(batch)
        after = analyse(sorted(added), "--ignore", "nothing-to-check").findings
        news = case.news(batch, "--ignore", "nothing-to-check").findings
        assert set(unordered(news)) <= set(unordered(after))
        assert not set(map(identity, news)) & set(map(identity, before))
        # Any other finding was there before, if perhaps on another probe's copy of its request.
        for finding in after:
            assert finding in news or finding["rule"] in [each["rule"] for each in before], finding
        before = after


@pytest.mark.parametrize("seed", SEEDS)
def test_dropping_keeps_the_state_and_all_that_follows(case, tmp_path, seed):
    story, files = random_captures(seed, tmp_path)
    expected = analyse(files)
    case.report(files)
    for seconds in sorted(Random(seed).uniform(0, story.now - 100) for _ in range(2)):
        date = moment(seconds)
        case.report("--drop-before", date)
        result = case.report(files)
        assert result.of_type("area") == expected.of_type("area")
        assert set(unordered(result.findings)) <= set(unordered(expected.findings))
        assert ([each for each in result.records if each.get("time") and each["time"] >= date]
                == [each for each in expected.records if each.get("time") and each["time"] >= date])

"""The benchmark works. What it measures at this size means nothing, so no figure is checked."""
import itertools

import pytest
from support import analyse

from . import traffic
from .measure import check_count
from .table import ROWS, Benchmark, Row


@pytest.mark.parametrize("carrier", [traffic.in_udp, traffic.in_gtp, traffic.InTcp()], ids=["udp", "gtp", "tcp"])
def test_traffic_is_correct_and_exercises_the_procedure(carrier, tmp_path):
    capture = traffic.write(tmp_path / "traffic.pcap", itertools.islice(traffic.signalling(5), 100), carrier, voice=2)
    result = analyse(capture)
    assert (result.rules, result.summary["users"], result.summary["frames"]) == ([], 5, 300)
    assert [area["state"] for area in result.of_type("area")] == ["inside"] * 5


def test_work_that_was_not_done_is_noticed(tmp_path):
    capture = traffic.write(tmp_path / "traffic.pcap", itertools.islice(traffic.signalling(5), 10))
    with pytest.raises(SystemExit, match="did not read all 12"):
        check_count(capture, 12)


@pytest.mark.parametrize("name", ["sip", "users", "growth", "plugin-findings", "case"])
def test_row_is_measured(name):
    row = ROWS[name](Benchmark(0.002))
    assert " s, " in row.reference and " s, " in row.ours and "times" in row.result


def test_miss_stands_out():
    assert str(Row("a", "b", "c", "d", "5 times", False)) == "| a | b | c | d | 5 times: **MISSED** |"

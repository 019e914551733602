"""Small named stories, each with exactly the findings that it must give.

    @pytest.mark.parametrize("case", MAIN_CASES, ids=str)
    def test_something(case, tmp_path):
        played = case.play(tmp_path)                    # or case.play(tmp_path, MCVIDEO)
        result = analyse(played.options, played.recording)
        assert played.verdicts(result.findings) == played.expected

CASES holds all of them. MAIN_CASES holds, for each rule, the first that raises it and that one's silent twin.
table.py says how to write one.
"""
from . import (addressing, affiliation, alerts, answers, content, coverage, headers, location, notifications, positions,
               races, senders, vantage)
from .table import Case, cases_in

CASES = cases_in(addressing, headers, notifications, answers, coverage, affiliation, alerts, location, positions,
                 content, senders, vantage, races)

_FIRST = {case.rule: case for case in reversed(CASES) if case.twin}
MAIN_CASES = [each for case in CASES if _FIRST.get(case.rule) is case for each in (case, case.twin)]

__all__ = ["CASES", "MAIN_CASES", "Case"]

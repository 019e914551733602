"""Small named stories, each with exactly the findings that it must give.

    @pytest.mark.parametrize("case", MAIN_CASES, ids=str)
    def test_something(case, tmp_path):
        played = case.play(tmp_path)                    # or case.play(tmp_path, MCVIDEO)
        result = analyse(played.options, played.recording)
        assert played.verdicts(result.findings) == played.expected

CASES holds all of them. MAIN_CASES holds, for each rule, the first that raises it and that one's silent twin.
table.py says how to write one.
"""
from . import addressing, alerts, answers, content, coverage, headers, location, notifications, positions, reactions
from . import vantage
from .table import Case, cases_in

CASES = cases_in(addressing, headers, notifications, answers, coverage, reactions, alerts, location, positions, content,
                 vantage)

_FIRST_PAIRS = {case.rule: (case, case.twin) for case in reversed(CASES) if case.twin}
MAIN_CASES = [case for pair in reversed(_FIRST_PAIRS.values()) for case in pair]

__all__ = ["CASES", "MAIN_CASES", "Case"]

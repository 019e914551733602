"""The statistics tables, in tshark and as the GUI fills them."""
from types import SimpleNamespace

import pytest

from plugin.views import Found, dialog_call, dialog_rows, found_in_rows, printed_table, table
from support import MCVIDEO, TUNNEL, YARD, Story, record, sharkd, tshark

TITLES = {"findings": "MCX Findings", "users": "MCX Users", "areas": "MCX Areas", "times": "MCX Answer Times"}


def all_tables(capture, *options, suffix=""):
    output = tshark("-r", capture, "-q", *options, [word for name in TITLES for word in ("-z", f"mcx,{name}{suffix}")])
    return {name: printed_table(output.stdout, title) for name, title in TITLES.items()}


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    story = Story()
    driver, guard = story.user("driver"), story.user("guard", MCVIDEO)
    story.authorise(driver)
    story.authorise(guard)
    entry = story.notify(driver, "group", YARD, delay=0.1)
    story.affiliate(driver, YARD)
    story.alert(driver, YARD)
    rejected = story.notify(driver, "group", TUNNEL, status=480, delay=0.3)
    unanswered = story.notify(guard, "alert", status=None)
    recording = record(story, tmp_path_factory.mktemp("day"))
    return SimpleNamespace(driver=driver, guard=guard, capture=recording.path, tables=all_tables(recording.path),
                           entered=recording.frame(entry, answer=True),
                           rejected=Found(recording.frame(rejected), "ack-rejected"),
                           undecided=Found(recording.frame(unanswered), "undecided"))


def test_findings_include_what_only_the_end_decides(day):
    assert found_in_rows(day.tables["findings"]) == [day.rejected, day.undecided]
    row = day.tables["findings"][0]
    assert (row["Severity"], row["User"]) == ("error", day.driver.mc_id)
    assert "480" in row["Message"] and row["Clause"].startswith("TS 24.379")


def test_areas(day):
    assert day.tables["areas"] == [{"User": day.driver.mc_id, "Service": "MCPTT", "What": "group-area", "Group": YARD,
                                    "State": "inside", "Since": f"frame {day.entered}"}]


def test_users(day):
    states = {(row["User"], row["What"], row["Group"], row["State"]) for row in day.tables["users"]}
    assert states >= {(day.driver.mc_id, "group-area", YARD, "inside"), (day.driver.mc_id, "affiliation", YARD, "yes"),
                      (day.guard.mc_id, "binding", "-", day.guard.identity)}
    assert (day.driver.mc_id, "emergency", "set") in {(user, what, state) for user, what, _, state in states}


def test_answer_times(day):
    rows = {tuple(row.values())[:2]: tuple(row.values())[2:] for row in day.tables["times"]}
    assert rows["group area notification", "MCPTT"] == ("2", "1", "1", "0", "100.0", "200.0", "300.0")
    assert rows["alert area notification", "MCVideo"] == ("1", "0", "0", "1", "-", "-", "-")


def test_two_passes_give_the_same(day):
    assert all_tables(day.capture, "-2") == day.tables


def test_dialogs_give_the_same_each_time(day):
    replies = sharkd(day.capture, *map(dialog_call, ["findings", "users"] * 2))
    assert [dialog_rows(reply) for reply in replies] == [day.tables["findings"], day.tables["users"]] * 2


def test_filter(day):
    tables = all_tables(day.capture, suffix=f',mcx.user == "{day.guard.mc_id}"')
    assert found_in_rows(tables["findings"]) == [day.undecided]
    assert {row["User"] for row in tables["users"]} == {day.guard.mc_id}
    assert {row["Service"] for row in tables["times"]} == {"MCVideo"}
    assert tables["areas"] == []


@pytest.mark.parametrize("argument, cause", [("mcx,findings,no.such_field", "no.such_field"), ("mcx,areasx", "FILTER")])
def test_wrong_argument(day, argument, cause):
    result = tshark("-r", day.capture, "-q", "-z", argument, check=False)
    assert result.status != 0 and cause in result.stderr


def test_capture_with_nothing_to_check_says_so(story, tmp_path):
    story.ping(story.user())
    capture = record(story, tmp_path).path
    (dialog,) = sharkd(capture, dialog_call("findings"))
    for rows in (table(capture, "findings"), dialog_rows(dialog)):
        assert found_in_rows(rows) == [Found(0, "nothing-to-check")]


def test_findings_survive_a_session_reset(day):
    """As at each new file of a ring buffer."""
    assert day.rejected in found_in_rows(table(day.capture, "findings", "-M", day.undecided.frame - 1))

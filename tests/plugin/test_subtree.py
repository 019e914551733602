"""The Info column, the analysis subtree and its links."""
from dataclasses import replace
from types import SimpleNamespace

import pytest

from plugin.views import fields, shuffled_visits, table, tree_values
from report.stories import VIDEO_ID, alert_before_video_log_on
from support import CORE, UDP_RESENDS, YARD, Network, Story, Tcp, bodies, record, sharkd, tshark

SHOWN = """service procedure step user identity group area.state_before area.state change change.from change.to
    request_in answer_in answer_time reaction_to reaction_in reaction_time configuration_in authorisation_in state_in
    used_in cited_in finding finding.severity finding.frame finding.message finding.clause finding.suspect
    finding.suspect.address finding.suspect.agent finding.related rule.ack_missing""".split()


def analysis(capture, *options):
    """For each frame, the fields that it has, by their names less "mcx."."""
    rows = fields(capture, "_ws.col.Info", *(f"mcx.{name}" for name in SHOWN), options=options)
    return {number: {name: value for name, value in zip(["info", *SHOWN], row) if value}
            for number, row in rows.items()}


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    story = Story()
    driver = story.user()
    exchanges = {
        "authorisation": story.authorise(driver),
        "entry": story.notify(driver, "group", YARD, via=[CORE]),
        "affiliation": story.affiliate(driver, YARD),
        "configuration": story.configure(driver, bodies.distance("far")),
        "report": story.report(driver, triggers=["far"]),
        "exit": story.notify(driver, "group", YARD, inside=False, status=None, resends=UDP_RESENDS),
    }
    story.wait(40)
    story.wait(1)
    recording = record(story, tmp_path_factory.mktemp("day"))
    return SimpleNamespace(
        driver=driver, capture=recording.path, one_pass=analysis(recording.path), shown=analysis(recording.path, "-2"),
        frame=lambda name, **which: recording.frame(exchanges[name], **which))


def test_notification_and_its_answer(day):
    request, answer = day.frame("entry"), day.frame("entry", answer=True)
    subject = {"service": "mcptt", "procedure": "group area notification", "user": day.driver.mc_id,
               "identity": day.driver.identity, "group": YARD, "area.state_before": "unknown",
               "answer_time": "0.044000000"}
    assert day.shown[request].items() >= {**subject, "step": "request", "answer_in": str(answer)}.items()
    assert day.shown[answer].items() >= {**subject, "step": "answer", "request_in": str(request), "change.to": "inside",
                                         "area.state": "inside", "change": "group-area"}.items()
    assert day.shown[request]["info"].startswith(f"MCPTT group area entered: {YARD} | Request: MESSAGE")
    assert day.shown[answer]["info"].startswith("Status: 200 OK")


def test_copies_lead_to_the_request(day):
    for name, which, step in (("entry", {"hop": 1}, "copy"), ("entry", {"hop": 1, "answer": True}, "other answer"),
                              ("exit", {"attempt": 3}, "retransmission")):
        expected = {"step": step, "request_in": str(day.frame(name)), "user": day.driver.mc_id}
        assert day.shown[day.frame(name, **which)].items() >= expected.items()


@pytest.mark.parametrize("earlier, later, back, forth", [
    ("entry", "affiliation", "reaction_to", "reaction_in"),
    ("configuration", "report", "configuration_in", "used_in"),
    ("authorisation", "entry", "authorisation_in", "used_in"),
    ("entry", "exit", "state_in", "used_in"),
])
def test_links_go_both_ways(day, earlier, later, back, forth):
    target = int(day.shown[day.frame(later)][back])
    assert target in (day.frame(earlier), day.frame(earlier, answer=True))
    assert str(day.frame(later)) in day.shown[target][forth].split(",")


def test_reaction_time_is_on_both_frames(day):
    assert [day.shown[day.frame(name)]["reaction_time"] for name in ("entry", "affiliation")] == ["1.000000000"] * 2


def test_finding_sits_on_its_frame_in_two_passes(day):
    (number,) = [number for number, shown in day.shown.items() if "finding" in shown]
    shown = day.shown[number]
    assert number == day.frame("exit")
    assert shown.items() >= {"finding": "ack-missing", "finding.severity": "error", "finding.frame": str(number),
                             "rule.ack_missing": "1", "area.state": "inside"}.items()
    assert shown["finding.clause"].startswith("TS 24.379 ")
    assert shown["finding.suspect.address"] == day.driver.node.address
    assert shown["info"].startswith("[ack-missing] MCPTT group area left")


def test_finding_appears_when_it_is_known_in_one_pass(day):
    (number,) = [number for number, shown in day.one_pass.items() if "finding" in shown]
    shown, about = day.one_pass[number], day.frame("exit")
    assert number == len(day.one_pass) - 1
    assert shown.items() >= {"finding": "ack-missing", "finding.frame": str(about), "user": day.driver.mc_id}.items()
    assert shown["finding.message"] == day.shown[about]["finding.message"]
    assert shown["info"].startswith(f"[ack-missing in frame {about}] ")


def test_random_access_shows_what_two_passes_do(day):
    visits = shuffled_visits(len(day.shown)) * 2
    for (_, visit), reply in zip(visits, sharkd(day.capture, *visits)):
        for name in ("user", "step", "area.state_before", "area.state", "answer_in", "used_in", "finding"):
            assert ",".join(tree_values(reply, f"mcx.{name}")) == day.shown[visit["frame"]].get(name, "")


def test_expert_information_has_what_only_the_end_decides(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    rejected = story.notify(driver, "alert", status=480)
    unanswered = story.notify(driver, "group", YARD, status=None)
    recording = record(story, tmp_path)

    (reply,) = sharkd(recording.path, ("tap", {"tap0": "expert"}))
    items = [(item["f"], item["s"]) for item in reply["taps"][0]["details"] if item["p"] == "MCX"]
    assert sorted(items) == [(recording.frame(rejected), "Error"), (recording.frame(unanswered), "Note")]


def test_finding_and_the_frame_that_it_cites_link_to_each_other(story, tmp_path):
    driver = story.user()
    authorisation = story.authorise(driver)
    notice = story.notify(driver, "alert", inside=False, uri=driver.mc_id)
    recording = record(story, tmp_path)

    shown = analysis(recording.path, "-2")
    assert str(recording.frame(authorisation)) in shown[recording.frame(notice)]["finding.related"].split(",")
    assert shown[recording.frame(authorisation)]["cited_in"] == str(recording.frame(notice))


def test_messages_in_one_frame_keep_their_own_analysis(story, tmp_path):
    story.notify(story.user("driver"), "alert", inside=False, at=1)
    story.notify(story.user("driver"), "group", YARD, at=1.001, headers={"P-Asserted-Service": None}, status=480)
    story.wait(60)
    capture = record(story, tmp_path, Network(Tcp(segment=9000, coalesce=0.01))).path

    details = tshark("-r", capture, "-2", "-O", "mcx", "-Y", "sip.Method").stdout
    _, first, second = details.split("Mission Critical Services Analysis")
    assert "alert area notification" in first and "Finding" not in first
    assert "group area notification" in second and "Finding: service-header" in second


def test_frames_from_before_the_mc_id_was_learnt_get_it(story, tmp_path):
    driver = story.user()
    report = story.report(driver)
    story.authorise(driver)
    recording = record(story, tmp_path)

    assert analysis(recording.path)[recording.frame(report)]["user"] == driver.identity
    assert {shown["user"] for shown in analysis(recording.path, "-2").values()} == {driver.mc_id}


def test_pool_radio_frames_stay_with_who_had_it(story, tmp_path):
    early = story.user("early")
    late = replace(early, mc_id=story.user("late").mc_id)
    reports = []
    for user in (early, late):
        story.authorise(user)
        reports.append(story.report(user))
    recording = record(story, tmp_path)

    shown = analysis(recording.path, "-2")
    assert [shown[recording.frame(report)]["user"] for report in reports] == [early.mc_id, late.mc_id]


def test_captured_text_stays_text(story, tmp_path):
    driver = story.user()
    driver = replace(driver, identity="sip:%1B[31m%0A%FF%25s@ims.example", node=replace(driver.node, agent="\x1b[2J%n"))
    story.report(driver, status=403)
    story.notify(driver, "group", "sip:\u202e" + "é" * 400 + "@groups.example", status=480)
    capture = record(story, tmp_path).path

    output = tshark("-r", capture, "-2", "-P", "-O", "mcx", "-z", "mcx,findings", "-z", "mcx,users").stdout
    assert "ack-rejected" in output and r"\x1b[2j%n" in output.lower().replace("\\\\", "\\")
    assert not set(output) & set("\x1b\u202e\ufffd")


def test_filter_works_when_no_field_of_ours_is_printed(day):
    wanted = 'mcx.step == "request" && mcx_info.group_geo_area_ind'
    shown = fields(day.capture, "sip.Method", options=["-Y", wanted])
    assert shown == {day.frame("entry"): ["MESSAGE"], day.frame("exit"): ["MESSAGE"]}


def test_links_of_one_frame_are_limited(story, tmp_path):
    driver = story.user()
    authorisation = story.authorise(driver)
    for _ in range(130):
        story.report(driver)
    recording = record(story, tmp_path)

    used_in, omitted = fields(recording.path, "mcx.used_in", "mcx.omitted")[recording.frame(authorisation)]
    assert (len(used_in.split(",")), omitted) == (100, "30")


def test_each_service_has_its_own_mc_id(tmp_path):
    capture = alert_before_video_log_on(tmp_path).path
    assert [shown["user"] for shown in analysis(capture, "-2").values() if "finding" in shown] == [VIDEO_ID]
    assert [row["User"] for row in table(capture, "findings") if row["Severity"] == "error"] == [VIDEO_ID]

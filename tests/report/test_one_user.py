"""--user."""
import json
import re
from dataclasses import replace

import pytest

from support import TUNNEL, YARD, Story, analyse, mcxcheck, record

from .stories import FORMATS, VIDEO_ID, VOICE_ID, alert_before_video_log_on, bad_day


def users_in(result):
    return {line["user"] for line in result.records if "user" in line}


@pytest.mark.parametrize("spelling", [
    "sip:driver@mc.rail.example", "driver@mc.rail.example", '"A driver" <SIP:%64river@MC.Rail.Example;x=y>',
    "sip:+15550101@ims.rail.example", "sip:+1-555-0101@ims.rail.example;user=phone", "tel:+1-555-0101", "+15550101",
])
def test_any_spelling_names_the_user(tmp_path, spelling):
    result = analyse(bad_day(tmp_path), "--user", spelling)
    assert users_in(result) == {"sip:driver@mc.rail.example"}
    assert result.rules == ["ack-rejected", "request-uri-is-mc-id"]
    assert result.summary["errors"] == 2


def test_other_users_faults_do_not_fail_the_run(tmp_path):
    result = analyse(bad_day(tmp_path), "--user", "sip:guard@mc.rail.example")
    assert (result.status, result.rules, result.summary["verdict"]) == (0, [], "clean")


def test_an_mc_id_has_what_its_identity_did_before(story, tmp_path):
    driver = story.user()
    story.alert(driver, TUNNEL, position=None)
    story.alert(story.user("guard"), TUNNEL, info={"client-id": None})
    story.authorise(driver)
    assert analyse(record(story, tmp_path), "--user", driver.mc_id).rules == ["alert-location-missing"]


def users_with_the_error(output_format, text):
    if output_format == "html":
        return re.findall(r"<dt>For</dt><dd>(.*?)</dd>", text)
    if output_format == "jsonl":
        return [line["user"] for line in map(json.loads, text.splitlines()) if line.get("severity") == "error"]
    if output_format == "geojson":
        return [each["properties"]["user"] for each in json.loads(text)["features"] if each["properties"]["findings"]]
    return re.findall(r"MCVideo user (\S+),", text)


@pytest.mark.parametrize("output_format", FORMATS)
def test_each_service_has_its_own_mc_id(tmp_path, output_format):
    arguments = [alert_before_video_log_on(tmp_path), "--format", output_format]
    listed_as = Story().user().identity if output_format == "jsonl" else VIDEO_ID
    assert users_with_the_error(output_format, mcxcheck(*arguments).stdout) == [listed_as]

    video, voice = (mcxcheck(*arguments, "--user", user) for user in (VIDEO_ID, VOICE_ID))
    assert (video.status, "alert-client-id-missing" in video.stdout) == (1, True)
    assert users_with_the_error("jsonl", analyse(arguments[0], "--user", VIDEO_ID).stdout) == [VIDEO_ID]
    assert voice.status == 0


def test_repeats_fold_across_the_log_on(story, tmp_path):
    driver = story.user()
    story.alert(driver, TUNNEL, info={"client-id": None})
    story.authorise(driver)
    story.alert(driver, TUNNEL, info={"client-id": None})
    text = mcxcheck(record(story, tmp_path)).stdout
    assert (text.count("[alert-client-id-missing]"), text.count("Repeated 1 time")) == (1, 1)


@pytest.mark.parametrize("temporary", ["there", "missing"])
def test_an_identity_has_what_its_user_did_long_before(story, tmp_path, temporary):
    """Enough happens in between for the results to leave memory."""
    driver, guard = story.user(), story.user("guard")
    story.notify(driver, "alert", uri=driver.mc_id, status=404)
    for _ in range(1500):
        story.report(guard)
    story.authorise(driver)
    (tmp_path / "there").mkdir()
    recording = record(story, tmp_path)
    text = mcxcheck(recording, "--user", driver.identity, env={"TMPDIR": str(tmp_path / temporary)}).stdout
    assert "[request-uri-is-mc-id]" in text
    assert "location report" not in text
    assert not list((tmp_path / "there").iterdir())


def test_a_pool_radio_stands_for_each_holder(story, tmp_path):
    early, late = story.user("early"), story.user("late")
    story.authorise(early)
    story.authorise(late)
    story.notify(early, "alert", status=480)
    story.notify(late, "alert", status=486)
    on_pool_radio = replace(late, identity=early.identity, node=early.node)
    story.authorise(on_pool_radio)
    story.notify(on_pool_radio, "alert", status=603)
    recording = record(story, tmp_path)

    def statuses(user):
        return [re.search(r"480|486|603", each["message"])[0] for each in analyse(recording, "--user", user).findings]

    assert statuses(early.identity) == ["480", "603"]
    assert statuses(early.mc_id) == ["480"]
    assert statuses(late.mc_id) == ["486", "603"]


@pytest.mark.parametrize("output_format", FORMATS)
def test_a_user_who_never_appears_is_no_pass(tmp_path, output_format):
    text = mcxcheck(bad_day(tmp_path), "--user", "sip:nobody@mc.rail.example", "--format", output_format).stdout
    assert ('"verdict":"incomplete"' if "json" in output_format else "Nothing was checked for sip:nobody@") in text


def test_a_user_who_only_registers_is_no_pass(story, tmp_path):
    story.authorise(story.user("guard"))
    story.authorise(story.user(), "register").request.parts.clear()
    assert analyse(record(story, tmp_path), "--user", story.user().identity).rules == ["nothing-to-check"]


def test_a_user_with_neither_state_nor_findings_does_appear(story, tmp_path):
    driver = story.user()
    story.report(driver)
    assert analyse(record(story, tmp_path), "--user", driver.identity).rules == []


def test_the_timeline_has_one_event_a_line(story, tmp_path):
    driver = story.user()
    story.notify(driver, "alert", YARD, resends=[0.5], delay=0.6)
    story.wait(40)
    story.gap(600)
    story.report(driver, (45, 11.25), velocity=(80, 270))
    record(story, tmp_path)
    timeline = mcxcheck("story-1.pcap", "story-2.pcap", "--user", driver.mc_id, cwd=tmp_path).stdout.split("\n\n")[0]
    assert re.sub(r"(?<=warning: ).*(?= \[)", "...", timeline).splitlines() == [
        f"2025-03-04 08:00:00.000Z story-1.pcap:1: server: MCPTT alert area entered: {YARD}",
        "2025-03-04 08:00:00.000Z story-1.pcap:1: warning: ... [alert-missing]",
        "2025-03-04 08:00:00.500Z story-1.pcap:2: retransmission: the alert area notification of frame 1",
        "2025-03-04 08:00:00.600Z story-1.pcap:3: answer: 200 OK to the alert area notification, after 0.6 s",
        f"2025-03-04 08:00:00.600Z story-1.pcap:3: state: MCPTT alert area {YARD}: unknown -> inside",
        "2025-03-04 08:00:41.000Z story-1.pcap:5: gap: nothing was captured for 10 min, until story-2.pcap:1",
        "2025-03-04 08:10:41.000Z story-2.pcap:2: client: MCPTT location report",
        "2025-03-04 08:10:41.000Z story-2.pcap:2: position: 45.00000, 11.25000, 80 km/h, heading 270",
        "2025-03-04 08:10:41.040Z story-2.pcap:3: answer: 200 OK to the location report, after 0.04 s"]

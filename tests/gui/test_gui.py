"""The plugin in the real GUI. With MCX_SCREENSHOTS set to a folder, this also takes the manual's pictures."""
from dataclasses import replace

import pytest

from gui.desktop import HEIGHT, wireshark
from gui.moves import (PACKET_LIST, apply_filter, choose_conversation_filter, display_filter, open_table, packet_rows,
                       selected_row, table_rows)
from plugin.views import sample
from report.stories import tcp_evidence
from support import CORE, YARD, Network, analyse, record
from support.captures import pcap
from support.command import is_sanitized

DRIVER = "sip:driver-2204@mc.example.org"


def numbers(rows):
    return [int(row.split()[0]) for row in rows]


@pytest.fixture(scope="module")
def plugtest():
    with wireshark("plugtest-fault", "-r", sample("plugtest-fault")) as desktop:
        desktop.rows = packet_rows(desktop, lambda rows: len(rows) == 22)
        yield desktop


def read_table(desktop, title, awaited, picture=None, **size):
    dialog = open_table(desktop, title)
    rows = table_rows(desktop, dialog, awaited, **size)
    desktop.screenshot(picture, dialog)
    desktop.close(dialog)
    return rows


def test_columns_of_the_profile(plugtest):
    assert f"{DRIVER} alert area notification unknown request-uri-is-mc-id,ack-rejected" in plugtest.rows[18]
    assert "MCPTT alert area entered: sip:worksite@mc.example.org" in plugtest.rows[18]


def test_details_show_the_finding(plugtest):
    def select_notification():
        plugtest.click(plugtest.main, *PACKET_LIST)
        plugtest.keys("End", "Up", "Up", "Up")

    selected_row(plugtest, 19, select_notification)
    plugtest.click(plugtest.main, 700, HEIGHT - 60)
    plugtest.keys("Down", "End", "Right", "End", "Up", "Right", "Down")
    plugtest.screenshot("wireshark")
    first_line = plugtest.copied(lambda: plugtest.keys("ctrl+c"), lambda text: text.startswith("Request-URI"))
    assert DRIVER in first_line
    assert analyse(sample("plugtest-fault")).findings[0]["message"].startswith(first_line)


def test_findings_table(plugtest):
    rows = read_table(plugtest, "MCX Findings", "ack-rejected", "wireshark-findings", height=150)
    findings = analyse(sample("plugtest-fault")).findings
    assert len(findings) == 2
    for finding in findings:
        (row,) = [row for row in rows if row.startswith(f"19 error {finding['rule']} {DRIVER}")]
        assert finding["message"] in row


def test_expert_information_leads_to_the_frame(plugtest):
    plugtest.click(plugtest.main, *PACKET_LIST)
    dialog = plugtest.opened_by(lambda: plugtest.click(plugtest.main, 17, HEIGHT - 11))
    plugtest.place(dialog, 20, 300, 1300, 260)

    def open_first_finding():
        plugtest.click(dialog, 400, 42)
        plugtest.keys("End", "Right", "Home", "Right", "Down")

    assert "[request-uri-is-mc-id]" in selected_row(plugtest, 19, open_first_finding)
    plugtest.screenshot("wireshark-expert", dialog)
    plugtest.close(dialog)


def test_users_and_times_tables():
    capture = sample("clean-day")
    areas = analyse(capture).of_type("area")
    with wireshark("clean-day", "-r", capture) as desktop:
        packet_rows(desktop, lambda rows: len(rows) > 20)
        users = read_table(desktop, "MCX Users", "group-area", "wireshark-users", width=1000, height=270)
        times = read_table(desktop, "MCX Answer Times", "affiliation request", "wireshark-times", width=900, height=310)

    assert areas
    for area in areas:
        assert any(row.startswith(f"{area['user']} MCPTT {area['kind']}-area {area['group']} {area['state']} frame ")
                   for row in users)
    assert any(row.startswith("group area notification MCPTT 2 2 0 0 ") for row in times)


@pytest.mark.parametrize("name", ["driver", "a%22b%5Cc${d}é"], ids=["plain", "needs quoting"])
def test_mc_user_filter(story, tmp_path, name):
    user, other = story.user("driver"), story.user("guard")
    user = replace(user, mc_id=f"sip:{name}@mc.rail.example")
    story.report(user)
    story.authorise(other)
    story.authorise(user)
    story.notify(user, "alert", inside=False, via=[CORE])
    story.notify(other, "group", YARD, via=[CORE])
    story.ping(user)
    recording = record(story, tmp_path)
    frames = recording.files[recording.path]
    theirs = [number for number, frame in enumerate(frames, 1)
              if user.node in (frame.carries[0].exchange.sender, frame.carries[0].exchange.receiver)]

    with wireshark("story", "-r", recording.path) as desktop:
        packet_rows(desktop, lambda rows: len(rows) == len(frames))
        choose_conversation_filter(desktop, row=0, picture="wireshark-filter" if name == "driver" else None)
        assert display_filter(desktop).startswith("mcx.user == ")
        assert numbers(packet_rows(desktop, lambda rows: 0 < len(rows) < len(frames))) == theirs


def test_redissection_and_reload_judge_afresh(story, tmp_path):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", inside=False, status=480)
    story.tick()
    x, y = PACKET_LIST

    with wireshark("story", "-r", record(story, tmp_path).path) as desktop:
        assert "[ack-rejected]" in packet_rows(desktop, lambda rows: len(rows) == 5)[2]
        # Ignoring the answer redissects, and leaves something that only the end of the capture decides.
        desktop.click(desktop.main, x, y + 3 * 17)
        desktop.keys("ctrl+d")
        rows = packet_rows(desktop, lambda rows: len(rows) == 5 and "Ignored" in rows[3])
        assert "[undecided]" in rows[2] and "ack-rejected" not in rows[2]
        desktop.keys("ctrl+r")
        rows = packet_rows(desktop, lambda rows: len(rows) == 5 and "480" in rows[3])
        assert "[ack-rejected]" in rows[2] and "undecided" not in rows[2]


@pytest.mark.skipif(is_sanitized(), reason="dumpcap inherits the preloaded sanitizer, and hangs with it")
def test_live_capture_goes_on_after_a_table(story):
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "alert", inside=False, status=480)
    *before, answer = Network().frames(story.transmissions())

    with wireshark("Capturing|Standard input", "-k", "-i", "-", stdin=pcap(before)) as desktop:
        assert "undecided" not in "".join(packet_rows(desktop, lambda rows: len(rows) == 3))
        assert any(row.startswith("3 note undecided") for row in read_table(desktop, "MCX Findings", "undecided"))

        desktop.program.stdin.write(pcap([answer])[len(pcap([])):])
        packet_rows(desktop, lambda rows: len(rows) == 4)
        assert "undecided" not in "".join(read_table(desktop, "MCX Findings", "ack-rejected"))
        apply_filter(desktop, "mcx.finding || frame.number == 1")
        assert numbers(packet_rows(desktop, lambda rows: len(rows) == 2)) == [1, 3]


def test_holes_in_an_evidence_file_are_no_loss(tmp_path):
    with wireshark("evidence", "-r", tcp_evidence(tmp_path)) as desktop:
        packet_rows(desktop, lambda rows: any("ack-missing" in row for row in rows))

"""A report with more than it has room for."""
import re

from support import YARD, Story, record

USERS = 10000
# Each of these notifications has five faults.
BARE = {"Accept-Contact": None, "P-Asserted-Identity": None, "P-Asserted-Service": None}


def test_it_counts_all_and_says_what_it_left_out(report, tmp_path):
    story = Story()
    for number in range(2 * USERS):
        story.notify(story.user(f"driver-{number % USERS}"), "alert", headers=BARE, status=480)
    report.open(record(story, tmp_path))

    assert report.text("h1").startswith("Faults found: 100,000 errors")
    assert "and 9,997 more users" in report.all(".fault")[0].text
    assert "80,000 findings: counted above, but not listed." in report.text("#omissions")
    assert "19,000 findings: listed without the message's text" in report.text("#omissions")
    assert len(report.all(".rule .ladder")) == 5, "every rule gets its share of the room"
    # These two keep it quick to send and to open.
    assert report.path.stat().st_size < 15e6
    assert report.driver.execute_script("return document.querySelectorAll('*').length") < 5000

    report.click(report.all("#users button")[0])
    assert len(report.all("#users .group")) == 120

    report.search("sip:driver-9999@")
    assert report.text(".search-status").startswith("10 findings and 1 user match")
    assert len(re.findall("2 findings of this user: counted, but left out", report.text("#findings"))) == 5


def test_a_long_timeline_keeps_the_state_from_before_its_start(report, story, tmp_path):
    driver = story.user()
    story.notify(driver, "alert", inside=False)
    for _ in range(20010):
        story.report(driver)
    story.notify(driver, "group", YARD, status=480)
    report.open(record(story, tmp_path))
    assert "13 events: not on the timelines" in report.text("#omissions")
    assert "13 earlier events and 0 later events" in report.text(".timeline")
    assert report.texts(".span text") == ["outside"]
    assert len(report.all(".mark.position")) < 400

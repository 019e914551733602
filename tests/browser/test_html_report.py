"""The HTML report, as its reader meets it."""
import base64
import subprocess

import pytest

from report.stories import MARKUP, SHOWN_CONTROLS, bad_day, hostile_arguments, write_areas
from support import TUNNEL, YARD, bodies, record

DRIVER, SHUNTER, GUARD = (f"sip:{name}@mc.rail.example" for name in ("driver", "shunter", "guard"))


@pytest.fixture
def day(tmp_path):
    return [bad_day(tmp_path), "--areas", write_areas(tmp_path, name="Tunnel")]


def test_the_verdict_needs_no_script(report, day, tmp_path):
    report.open(*day, tmp_path / "absent.pcap", scripts=False)
    assert report.text("h1") == "Faults found: 3 errors, 1 warning"
    first = report.all(".fault")[0].text
    for fact in ("addressed to the MC ID", DRIVER, "2025-03-04 09:00:5", "the server at 192.0.2.10 (Signalbox-AS/4.2)",
                 "TS 24.379 6.3.2.4.1"):
        assert fact in first
    assert "1 gap between captures" in report.text("#caveats")
    assert "absent.pcap" in report.text("#caveats")
    assert "open it in a web browser" in report.text("main")
    assert not report.all("#omissions")


def test_a_clean_run_and_an_empty_one_differ(report, story, tmp_path):
    story.ping(story.user())
    report.open(record(story, tmp_path))
    assert report.text("h1").startswith("Nothing was checked")
    story.authorise(story.user())
    report.open(record(story, tmp_path))
    assert report.text("h1").startswith("No faults found")
    assert report.text("#findings p") == "None."


def test_findings_are_grouped_by_rule_and_user_and_explained(report, day):
    report.open(*day)
    assert report.texts(".rule h3 code") == ["request-uri-is-mc-id", "ack-rejected", "ack-missing", "alert-missing"]
    assert report.texts(".rule .group > summary b") == [DRIVER, DRIVER, SHUNTER, SHUNTER]
    for fact in ("What was due", "Usual causes", "Check next", "TS 24.379 "):
        assert fact in report.text("#rule-ack-missing")


def test_search_narrows_findings_users_and_map(report, day):
    report.open(*day)
    report.search("SHUNTER never answered")
    assert report.texts(".rule h3 code") == ["ack-missing"]
    assert report.texts("#users .group > summary b") == [SHUNTER]
    assert not report.all("path.route")
    report.search("+15550103")
    assert (report.texts(".rule"), report.texts("#users .group > summary b")) == ([], [GUARD])

    report.click(report.all("#verdict a")[0])
    assert len(report.all(".rule")) == 4


@pytest.mark.parametrize("rule, bend, marked", [
    ("request-uri-is-mc-id", {"uri": DRIVER}, [DRIVER]),
    ("accept-contact-icsi", {"headers": {"Accept-Contact": None, "a": "*;+g.3gpp.mcptt;\r\n require;explicit"}},
     ["a: *;+g.3gpp.mcptt;\n require;explicit"]),
    ("value-invalid", {"info": {"emergency-alert-area-ind": "maybe"}},
     ["<emergency-alert-area-ind>maybe</emergency-alert-area-ind>"]),
    ("target-repeated", {"info": {"request-uri": [DRIVER, YARD]}},
     [f'<mcptt-request-uri type="Normal"><mcpttURI>{uri}</mcpttURI></mcptt-request-uri>' for uri in (DRIVER, YARD)]),
    ("asserted-identity", {"headers": {"P-Asserted-Identity": None}}, []),
])
def test_what_offends_is_marked(report, story, tmp_path, rule, bend, marked):
    story.authorise(story.user())
    story.notify(story.user(), "alert", YARD, inside=False, **bend)
    report.open(record(story, tmp_path))
    assert report.texts(f"#rule-{rule} pre mark") == marked
    assert ("Marked:" if marked else "Not in this message:") in report.text(f"#rule-{rule} .message figcaption")


def test_the_ladder_shows_the_hops_and_folds_retransmissions(report, day):
    report.open(*day)
    ladder = "#rule-ack-missing .ladder"
    assert report.texts(f"{ladder} .lanes span") == ["server192.0.2.10", "proxy192.0.2.20", "client10.20.0.2"]
    assert report.texts(f"{ladder} .own text") == ["MESSAGE", "MESSAGE", "resent 10 times in 31 s"]
    assert report.texts(f"{ladder} .subject text") == ["MESSAGE"]
    assert report.texts("#rule-request-uri-is-mc-id .own text") == ["MESSAGE", "404 Not Found"]
    across_the_gap = report.text("#rule-request-uri-is-mc-id .ladder")
    for sign in ("A: frame 1", "Nothing was captured for 60 min", "B: frame 6", "story-1.pcap, B: "):
        assert sign in across_the_gap


def test_the_timeline_draws_states_and_the_gap(report, story, tmp_path):
    driver = story.user()
    story.notify(driver, "group", YARD)
    story.affiliate(driver, YARD)
    story.wait(50)
    story.gap(7200)
    story.wait(10)
    story.alert(driver, YARD)
    story.wait(40)
    report.open(record(story, tmp_path))
    tracks = {track.find_element("css selector", "span").text.split("\n")[0]: track for track in report.all(".track")}

    def extent(name, selector):
        box = tracks[name].find_element("css selector", selector).rect
        return box["x"], box["x"] + box["width"]

    gap = extent("Not captured", ".gap")
    assert report.text(".gap-length") == "2 h"
    assert extent("MCPTT group area", ".span rect")[1] > gap[1] + 100, "an area's state carries across a gap"
    assert extent("MCPTT affiliation", ".span rect")[1] == pytest.approx(gap[0], abs=2), "affiliation does not"
    assert extent("MCPTT emergency", ".span rect")[0] > gap[1]

    report.click(report.all(".events summary")[0])
    assert f"MCPTT affiliation{YARD} unknown → yes" in report.wait_for(lambda: report.texts(".events td"))


def test_a_cancelled_alert_ends_on_its_own_row(report, story, tmp_path):
    driver = story.user()
    story.alert(driver, TUNNEL)
    story.receipt(driver)
    story.cancel_alert(driver, TUNNEL)
    story.receipt(driver, raised=False)
    report.open(record(story, tmp_path))
    assert report.texts(".track > span").count("MCPTT alert") == 1
    assert report.texts(".track:has(.span.alarm) .span title")[-1].startswith("no-alert")


def test_state_from_before_the_mc_id_was_known_is_that_users(report, story, tmp_path):
    story.alert(story.user(), TUNNEL, position=None)
    story.authorise(story.user())
    report.open(record(story, tmp_path))
    assert report.texts(".group > summary b") == [DRIVER, DRIVER]


def test_the_map_has_track_areas_notifications_and_scale(report, day):
    report.open(*day)
    for kind in ("alert", "configured", "start", "dot", "unseen"):
        assert len(report.all(f"#map path.{kind}")) == 1
    assert report.text(".area-label") == "Tunnel"
    assert report.texts(".pin-list li")[0].startswith(f"1MCPTT group area entered: {YARD} ({DRIVER}")

    # The two positions lie 0.02 degrees of longitude apart, and the second is in the tunnel.
    start, end, tunnel, scale = (report.all(selector)[0].rect for selector in
                                 ("path.start", "path.dot", "path.alert", ".leaflet-control-scale-line"))
    number, unit = report.text(".leaflet-control-scale-line").split()
    pixels = end["x"] + end["width"] / 2 - start["x"] - start["width"] / 2
    assert pixels / scale["width"] * int(number) * {"m": 1, "km": 1000}[unit] == pytest.approx(1427, rel=0.04)
    assert tunnel["x"] < end["x"] < tunnel["x"] + tunnel["width"]


def test_a_track_crosses_the_antimeridian_the_short_way(report, story, tmp_path):
    for position in [(-17, 179.99), (0, 0), (-17, -179.99)]:
        story.report(story.user(), position)
    report.open(record(story, tmp_path))
    assert report.text(".leaflet-control-scale-line").endswith("00 m")


@pytest.mark.parametrize("width", [360, 800, 1600])
def test_nothing_sticks_out_sideways(report, day, width):
    report.open(*day, width=width)
    assert report.driver.execute_script("return document.documentElement.scrollWidth") <= width


def test_hostile_text_stays_text(report, tmp_path):
    report.open(*hostile_arguments(tmp_path))
    report.click(report.all(".events summary")[0])
    report.wait_for(lambda: report.all(".events td"))
    report.driver.execute_script("document.querySelectorAll('.leaflet-interactive').forEach("
                                 "(layer) => layer.dispatchEvent(new MouseEvent('mouseover', {bubbles: true})))")
    for place in (".fault", ".finding dl", ".message pre", ".ladder", "#users summary", ".legend", ".leaflet-tooltip"):
        assert any(MARKUP + SHOWN_CONTROLS in text for text in report.texts(place)), place
    report.search(MARKUP)
    assert not report.all("img")
    assert report.driver.execute_script("return window.hacked") is None


def test_the_policy_blocks_what_is_added(report, day):
    report.open(*day)
    report.driver.execute_script("const script = document.createElement('script');"
                                 "script.text = 'window.hacked = 1'; document.body.append(script)")
    assert report.driver.execute_script("return window.hacked") is None
    assert "Content Security Policy" in report.driver.get_log("browser")[0]["message"]


def test_paper_shows_what_the_screen_keeps_shut(report, story, tmp_path):
    for number in range(9):
        user = story.user(f"driver-{number}")
        story.authorise(user)
        story.configure(user, bodies.periodic("often", 600), status=480 + number)
    report.open(record(story, tmp_path))
    assert "488" not in report.text("#findings")
    paper = base64.b64decode(report.driver.execute_cdp_cmd("Page.printToPDF", {})["data"])
    text = subprocess.run(["pdftotext", "-", "-"], input=paper, capture_output=True, check=True).stdout.decode()
    assert "488" in text
    assert "Search for" not in text
    assert "488" not in report.text("#findings")

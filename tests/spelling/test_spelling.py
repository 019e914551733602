"""However its SIP and MIME are spelt, a story gives the same result."""
import gzip

import pytest

from spelling.spellings import ALLOWED, NEAR_MISSES, coded, length, respell, spelt
from support import CORE, TUNNEL, YARD, Network, Story, Tcp, analyse, bodies, record

FAULTS = ["accept-contact-icsi", "accept-contact-service-tag", "ack-rejected", "affiliation-missing",
          "alert-location-missing", "asserted-identity", "body-malformed", "request-refused", "request-uri-is-mc-id",
          "service-header"]


def clean():
    story = Story(via=[CORE])
    driver, guard = story.user("driver"), story.user("guard")
    story.authorise(driver, "third-party", associated=["tel:+15559999"])
    story.authorise(guard)
    story.configure(driver, bodies.cell_change("cell"))
    story.notify(driver, "group", YARD, uri="tel:+15559999")
    story.affiliate(driver, YARD)
    story.notify(guard, "alert", TUNNEL)
    story.alert(guard, TUNNEL)
    story.report(driver, triggers=["cell"])
    story.log_off(guard)
    story.wait(60)
    return story


def faulty():
    story = Story(via=[CORE])
    driver = story.user()
    story.authorise(driver, "third-party")
    story.affiliate(driver, TUNNEL)
    story.notify(driver, "group", YARD, uri=driver.mc_id)
    loose = [value.replace(";explicit", "") for value in (driver.service.accept_tag, driver.service.accept_icsi)]
    story.notify(driver, "alert", inside=False, status=480, headers={
        "Accept-Contact": loose, "P-Asserted-Identity": f"<{driver.mc_id}>", "P-Asserted-Service": None})
    story.alert(driver, TUNNEL, position=None, status=403).response["Warning"] = '399 as "120 not affiliated"'
    story.notify(driver, "alert", inside=False).info.replace("</anyExt>", "")
    story.wait(60)
    return story


def outcome(story, folder, network, *options):
    """All records, less the wording that may quote a header."""
    name = record(story, folder, network).path.name
    return [{key: value for key, value in each.items() if key != "message"}
            for each in analyse(name, *options, cwd=folder).records]


def without_dialect_notes(records):
    return [{**each, "notes": None} for each in records if each.get("rule") != "body-dialect"]


@pytest.fixture(scope="module", params=[(clean, []), (faulty, FAULTS)], ids=["clean", "faulty"])
def plain(request, tmp_path_factory):
    tell, rules = request.param
    records = outcome(tell(), tmp_path_factory.mktemp("plain"), Network())
    assert sorted(each["rule"] for each in records if each["type"] == "finding") == rules
    assert any(each["type"] == "area" for each in records)
    return tell(), records


@pytest.mark.parametrize("name", [*ALLOWED, *NEAR_MISSES])
def test_each_spelling_changes_the_bytes(name):
    spelling = {**ALLOWED, **NEAR_MISSES}[name]
    messages = [sent.data for sent in clean().transmissions() if sent.exchange]
    assert [respell(data, lambda wire: None) for data in messages] == messages
    assert [respell(data, spelling) for data in messages] != messages


@pytest.mark.parametrize("name", ALLOWED)
def test_allowed_spelling_gives_the_same_result(plain, name, tmp_path):
    story, expected = plain
    assert outcome(story, tmp_path, spelt(ALLOWED[name])) == expected


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_near_miss_adds_at_most_a_note(plain, name, tmp_path):
    story, expected = plain
    assert without_dialect_notes(outcome(story, tmp_path, spelt(NEAR_MISSES[name]))) == without_dialect_notes(expected)


@pytest.mark.parametrize("name", ["compact", "space-around-colon", "padded-content-length", "binary-parts", "gzip",
                                  "bare-lf", "leading-crlf"])
def test_spelling_over_tcp(name, tmp_path):
    network = spelt({**ALLOWED, **NEAR_MISSES}[name], Tcp(segment=300))
    assert analyse(record(faulty(), tmp_path, network)).rules == FAULTS


@pytest.mark.parametrize("name", ["bare-lf", "leading-crlf", "content-length-too-small", "content-length-too-large"])
def test_near_miss_through_wiresharks_dissectors(name, tmp_path):
    result = analyse("--no-shortcuts", record(faulty(), tmp_path, spelt(NEAR_MISSES[name])))
    assert [rule for rule in result.rules if rule != "body-dialect"] == FAULTS


def shortened(wire):
    if not wire.start.startswith("REGISTER"):
        wire.body = wire.body[:-60]


@pytest.mark.parametrize("damage, cause", [
    (coded("Content-Encoding", "gzip", lambda body: gzip.compress(body)[:-20]), "gzip, is damaged"),
    (coded("Content-Encoding", "br", lambda body: body[::-1]), "br, is not supported"),
    (shortened, "bytes follow the headers"),
], ids=["damaged-gzip", "unknown-coding", "shorter-than-declared"])
def test_unreadable_body_is_noted_and_accuses_nobody(damage, cause, tmp_path):
    findings = analyse(record(clean(), tmp_path, spelt(damage))).findings
    assert {finding["severity"] for finding in findings} == {"note"}
    assert any(finding["rule"] == "body-unreadable" and cause in finding["message"] for finding in findings)


def test_wrong_content_length_is_named(story, tmp_path):
    notice = story.notify(story.user(), "alert", inside=False)
    size = len(notice.info.encode())
    (finding,) = analyse(record(story, tmp_path, spelt(length(lambda size: size - 3)))).findings
    assert finding["rule"] == "body-dialect"
    assert f"Content-Length is {size - 3}, but the body has {size} bytes" in finding["message"]

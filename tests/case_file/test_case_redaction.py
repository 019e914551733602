"""A case holds every SIP message without its secrets, and that changes no result."""
import base64

import pytest

from case_file.cases import moment
from limits.caps import LIMITS
from limits.reassembly import tcp_ranges
from spelling.spellings import ALLOWED, NEAR_MISSES, spelt
from support import BORDER, CORE, UDP_RESENDS, YARD, Network, analyse, bodies, mcxcheck, record
from support.bodies import Xml
from support.captures import pcap
from support.packets import Frame
from support.sip import Part

SECRET = "HUSH-HUSH"
SPELLINGS = {**ALLOWED, **NEAR_MISSES}


def check(case, recording, user, rule):
    """The case is read by a later command, which has nothing but the file."""
    case.report(recording)
    expected = analyse(recording)
    assert rule in expected.rules and case.report().records == expected.records
    assert mcxcheck("--case", case.path, "--format", "html").stdout == mcxcheck("--format", "html", recording).stdout
    case.report("--drop-before", moment(0.21))
    secrets = [SECRET, *bodies.token(user).split(".")[1:]]
    content = case.content().replace(b"\0", b"")
    assert not [secret for secret in secrets if secret.encode() in content]


def refused(story, by="publish", **bend):
    """The finding shows the request's text."""
    story.tick()
    return story.authorise(story.user(), by, status=403, at=1, **bend)


def test_it_holds_the_bytes_of_all_sip(case, story, tmp_path):
    story.ping(story.user())
    story.notify(story.user(), "alert", inside=False, headers={"X-Unread": "for a later release"})
    case.report(record(story, tmp_path, Network(mtu=576)))
    content = case.content()
    assert [sent.data in content for sent in story.transmissions()] == [True] * 4


def test_a_compressed_body_is_held_decompressed(case, story, tmp_path):
    settings = refused(story).request.part("poc-settings")
    case.report(record(story, tmp_path, spelt(ALLOWED["gzip"])))
    assert settings.encode() in case.content()


@pytest.mark.parametrize("by", ["publish", "third-party"])
@pytest.mark.parametrize("name", [
    "gzip", "deflate", "gzip-parts", "base64-parts", "gzip-in-base64-parts", "quoted-printable-parts",
    "gzip-in-enclosed-messages", "binary-parts", "preamble-and-epilogue", "content-length-too-small", "bare-lf"])
def test_a_token_in_any_spelling(case, story, tmp_path, name, by):
    driver = story.user()
    refused(story, by, headers={"Authorization": f'Digest username="cab", response="{SECRET}"', "Expires": "60"})
    story.authorise(driver, by)
    story.notify(driver, "group", YARD, uri=driver.mc_id)
    story.wait(40)
    check(case, record(story, tmp_path, spelt(SPELLINGS[name])), driver, "request-uri-is-mc-id")
    assert base64.encodebytes(bodies.token(driver).encode())[:40] not in case.content()


def token_element(content):
    return {"access-token": Xml(f'<mcptt-access-token type="Normal"><mcpttString>{content}</mcpttString>'
                                "</mcptt-access-token>")}


@pytest.mark.parametrize("content", [f"{SECRET} & more", f"{SECRET}\r\n{SECRET}<", f"é{SECRET}&#0;"])
def test_a_body_that_is_malformed_inside_its_token(case, story, tmp_path, content):
    refused(story, info=token_element(content))
    check(case, record(story, tmp_path), story.user(), "body-malformed")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32"])
def test_a_token_in_a_wide_encoding(case, story, tmp_path, encoding):
    driver = story.user()
    for exchange in (refused(story), story.authorise(driver)):
        exchange.info.filters.append(lambda data: data.decode().encode(encoding))
    story.notify(driver, "alert", inside=False, uri=driver.mc_id)
    check(case, record(story, tmp_path), driver, "request-uri-is-mc-id")


def test_a_token_too_short_for_a_stand_in(case, story, tmp_path):
    driver = story.user()
    claims = base64.urlsafe_b64encode(b'{"mcptt_id":"%s"}' % driver.mc_id.encode()).decode().rstrip("=")
    story.authorise(driver, info={"access-token": f".{claims}"})
    story.notify(driver, "alert", inside=False, uri=driver.mc_id)
    check(case, record(story, tmp_path), driver, "request-uri-is-mc-id")


@pytest.mark.parametrize("place", [b"HUSH-H", b"<mcptt-access-token ty", b"<mcpttString>" + b"." * 60])
def test_a_message_that_is_cut_inside_a_secret(case, story, tmp_path, place):
    request = refused(story, headers={"Authorization": f"Bearer {SECRET}"}).request.encode()
    snap = len(b"." * 42) + request.index(place.rstrip(b".")) + len(place)
    recording = record(story, tmp_path, snap=snap)
    check(case, recording, story.user(), analyse(recording).rules[0])


def test_secrets_in_what_the_analysis_reads(case, story, tmp_path):
    driver = story.user()
    story.notify(driver, "alert", inside=False, status=480).response["Server"] = "Cab key=left"
    story.call(driver, YARD, status=403).request.parts.append(
        Part("application/sdp", f"v=0\r\na=key-mgmt:mikey {SECRET}\r\n"))
    story.notify(driver, "alert", inside=False, status=480).info.values["client-id"] = bodies.token(driver)
    check(case, record(story, tmp_path), driver, "ack-rejected")


def test_requests_that_differ_only_in_their_tokens_stay_apart(case, story, tmp_path):
    """The second would otherwise be a border controller's copy of the first."""
    driver = story.user()
    first = story.authorise(driver, info={"access-token": f"{SECRET}-1"}, receiver=BORDER, status=None,
                            resends=UDP_RESENDS, at=1)
    second = story.authorise(driver, info={"access-token": f"{SECRET}-2"}, status=403, at=1.01)
    second.sender, second.request["From"] = BORDER, first.request["From"]
    story.authorise(story.user("guard"), via=[BORDER, CORE], status=403)
    story.wait(60)
    check(case, record(story, tmp_path), driver, "request-refused")


def test_a_full_table_of_reassembly_is_remembered(case, tmp_path):
    path = tmp_path / "holes.pcap"
    path.write_bytes(pcap([Frame(0, data, ()) for data in tcp_ranges(LIMITS["TCP_RANGES"] + 2)]))
    case.report(path)
    assert "limit-exceeded" in analyse(path).rules and case.report().records == analyse(path).records

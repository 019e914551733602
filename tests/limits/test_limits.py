"""Each limit holds exactly as the manual states it, says so when it is hit, and costs little however far it is passed.
"""
import gzip
import re
from dataclasses import replace

import pytest

from limits.caps import LIMITS, MIB, capped, flood, limit_messages
from limits.reassembly import FILLERS
from support import YARD, Network, Story, Tcp, bodies, record
from support.bodies import Xml, element
from support.command import SOURCE
from support.parties import group
from support.sip import Multipart, Part


def notice(story, user, name=None, **bend):
    return story.notify(user, "alert", name, inside=False, **bend)


def headers(story, user, count):
    request = notice(story, user).request
    request["Subject"] = ["x"] * (count - len(request.headers) - len(["Content-Type", "Content-Length"]))


def uri_length(story, user, count):
    notice(story, user, uri="sip:@ims.example".replace("@", "@".rjust(count - len("sip:ims.example"), "x")))


def mime_parts(story, user, count):
    notice(story, user, parts=[Part("text/plain", "x")] * (count - 1))


def mime_depth(story, user, count):
    request = notice(story, user).request
    for level in range(count):
        request.parts = [Multipart(request.parts, f"level-{level}-")]


def body_size(story, user, count):
    notice(story, user).info.filters.append(lambda data: data.ljust(count))


def decompressed_size(story, user, count):
    request, padding = notice(story, user).request, Part("text/plain")
    body = Multipart([*request.parts, padding])
    padding.content = b" " * (count - len(body.encode()))
    request.parts = [Part(body.media_type, gzip.compress(body.encode(), 1), {"Content-Encoding": "gzip"})]


def _inside_the_root(story, user, content):
    notice(story, user).info.filters[:] = [lambda data: data[:data.index(b"<mcptt-Params")] + content.encode()
                                           + b"</mcpttinfo>"]


def xml_depth(story, user, count):
    _inside_the_root(story, user, "<anyExt>" * (count - 1) + "</anyExt>" * (count - 1))


def xml_elements(story, user, count):
    _inside_the_root(story, user, element("anyExt", "<a/>" * (count - 2)))


def xml_attributes(story, user, count):
    notice(story, user, info={"extra": Xml(element("extra", **{f"a{number}": "" for number in range(count)}))})


def hops_per_request(story, user, count):
    notice(story, user, forks=[(story.user(f"branch-{number}").node, 200) for number in range(count - 1)])


def identities_per_user(story, user, count):
    for number in range(count):
        story.authorise(replace(user, identity=f"sip:cab-{number}@ims.example"))


def areas_per_user(story, user, count):
    for number in range(count):
        notice(story, user, group(f"area-{number}"))


def groups_per_user(story, user, count):
    story.affiliate(user, *(group(str(number)) for number in range(count)))


def triggers_per_user(story, user, count):
    for first in range(0, count, 100):
        triggers = [bodies.distance(f"far-{number}") for number in range(first, min(first + 100, count))]
        story.configure(user, *triggers, scope="Update")


def expectations_per_user(story, user, count):
    for number in range(count):
        story.request_location(user, f"where-{number}", at=number / count)
    story.wait(1)


# Each tells a story in which there are so many of what it is named after.
STORIES = {tell.__name__.upper(): tell for tell in (
    headers, uri_length, mime_parts, mime_depth, body_size, decompressed_size, xml_depth, xml_elements, xml_attributes,
    hops_per_request, identities_per_user, areas_per_user, groups_per_user, triggers_per_user, expectations_per_user)}

# How far to pass a limit, where 15 times would hit another one first or take long to write.
FACTORS = {"URI_LENGTH": 3, "BODY_SIZE": 7, "XML_ELEMENTS": 4, "IDENTITIES_PER_USER": 4, "AREAS_PER_USER": 3,
           "EXPECTATIONS_PER_USER": 3}


def analysed(name, count, folder):
    """The story, and then a fault of another user's, which must still be found."""
    story = Story()
    STORIES[name](story, story.user(), count)
    notice(story, story.user("bystander"), YARD, status=480)
    story.wait(40)
    result = capped(record(story, folder, Network(Tcp(segment=60000))))
    assert "ack-rejected" in result.rules
    return result


@pytest.mark.parametrize("name", STORIES)
def test_reaching_a_limit_is_allowed(name, tmp_path):
    assert limit_messages(analysed(name, LIMITS[name], tmp_path)) == []


@pytest.mark.parametrize("name, factor", [(name, each) for name in STORIES for each in (1, FACTORS.get(name, 15))])
def test_passing_a_limit_is_reported_once_and_accuses_nobody(name, factor, tmp_path):
    result = analysed(name, LIMITS[name] * factor + 1, tmp_path)
    assert len(limit_messages(result)) == 1, result.records
    (message,) = limit_messages(result)
    assert re.search(rf"\b{LIMITS[name]}\b", message)
    errors = {finding["rule"] for finding in result.findings if finding["severity"] == "error"}
    assert errors - {"ack-rejected"} == ({"report-missing"} if name == "EXPECTATIONS_PER_USER" else set())


@pytest.mark.parametrize("name", ["URI_LENGTH", "BODY_SIZE"])
def test_message_too_large_for_the_transport_is_no_silent_pass(name, tmp_path):
    assert {"limit-exceeded", "body-unreadable"} & set(analysed(name, LIMITS[name] * 15, tmp_path).rules)


def numbered(count, *placeholders):
    return ({old: b"%0*d" % (len(old), number) for old in placeholders} for number in range(count))


def _unjudged(story, user, call_id, headers=(), values=()):
    """A request that is followed, but whose response no rule checks."""
    info = bodies.Info(user.service, {"request-uri": user.mc_id, **dict(values)})
    story.to_client(user, "MESSAGE", {"Call-ID": call_id, **dict(headers)}, [info], status=None)


def open_requests(story, count):
    _unjudged(story, story.user(), "########")
    return flood(story, numbered(count, b"########"), step=0.00001, seconds=60, memory=2048 * MIB)


def users(story, count):
    user = replace(story.user(), mc_id="sip:########@mc.example", identity="sip:########@ims.example")
    _unjudged(story, user, "########")
    return flood(story, numbered(count, b"########"), step=0.1, seconds=120, memory=2048 * MIB)


def identities(story, count):
    each = 250
    user = replace(story.user(), identity="sip:########@i")
    story.authorise(user, "register", [f"sip:########.{number}@i" for number in range(each - 1)],
                    headers={"Call-ID": "########"}).request.parts.clear()
    return flood(story, numbered(count // each, b"########"), step=1, seconds=60, memory=2048 * MIB)


def addresses(story, count):
    client = story.user().node.ip()
    _unjudged(story, story.user(), "the-same")
    changes = ({client.packed: (client + number).packed} for number in range(count))
    return flood(story, changes, step=0.1, seconds=60, memory=512 * MIB)


def groups(story, count):
    each = 500
    story.affiliate(story.user(), *(f"sip:########.{number}@g" for number in range(each)), status=403,
                    headers={"Call-ID": "########"})
    return flood(story, numbered(count // each, b"########"), step=1, seconds=60, memory=512 * MIB)


def contacts(story, count):
    each = 500
    listed = ", ".join(f"<sip:########.{number}@c>" for number in range(each))
    story.authorise(story.user(), "register", headers={"Call-ID": "########", "Contact": listed})
    return flood(story, numbered(count // each, b"########"), step=1, seconds=60, memory=512 * MIB)


def once_keys(story, count):
    _unjudged(story, story.user(), "########", {"From": "<sip:########@s>;tag=1"}, {"emergency-ind": "TRUE"})
    return flood(story, numbered(count, b"########"), 0.1, "--ignore", "body-dialect", seconds=120, memory=512 * MIB)


FLOODS = {send.__name__.upper(): send
          for send in (open_requests, users, identities, addresses, groups, contacts, once_keys)}


@pytest.mark.parametrize("name", FLOODS)
def test_full_table_is_reported_once(name, story):
    (message,) = limit_messages(FLOODS[name](story, LIMITS[name] + 1000))
    assert re.search(rf"\b{LIMITS[name]}\b", message)


def test_every_limit_is_tested():
    assert sorted([*STORIES, *FLOODS, *FILLERS]) == sorted(LIMITS)


def test_the_manual_states_every_limit():
    rows = re.findall(r"^\|[^|]+\| ([\d,]+)( MiB)?[^|]*\|.*`MCX_MAX_(\w+)` \|$",
                      (SOURCE / "docs/limits.md").read_text(), re.MULTILINE)
    assert {name: int(number.replace(",", "")) * (MIB if unit else 1) for number, unit, name in rows} == LIMITS

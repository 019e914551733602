"""A body cannot make us expand an entity, open a file or make a connection, nor choose keys that slow a table."""
import ctypes
import itertools
import os
import select
import socket
from dataclasses import replace

import pytest

from limits.caps import MIB, capped, flood
from support import YARD, record, tshark
from support.bodies import DECLARATION, Xml
from support.command import scratch_folder
from support.parties import group

IN_OPEN = 0x20
SECRET = "sip:read-from-outside@mc.example"


def is_ready(descriptor):
    return bool(select.select([descriptor], [], [], 0)[0])


@pytest.fixture
def watched_file():
    """Its URL, and a descriptor that becomes ready when anyone opens it."""
    path = scratch_folder() / "secret"
    path.write_text(SECRET)
    path.chmod(0o644)
    libc = ctypes.CDLL(None)
    watch = libc.inotify_init()
    assert libc.inotify_add_watch(watch, bytes(path), IN_OPEN) >= 0
    yield path.as_uri(), watch
    path.read_text()
    assert is_ready(watch), "the watch does not work"
    os.close(watch)


@pytest.fixture
def watched_server():
    """Its URL on loopback, and a socket that becomes ready when anyone connects."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/secret", server


def with_prologue(story, prologue, content):
    notice = story.notify(story.user(), "alert", inside=False,
                          info={"associated-group-id": Xml(f"<associated-group-id>{content}</associated-group-id>")})
    notice.info.replace(DECLARATION, DECLARATION + prologue)


@pytest.mark.parametrize("target", ["watched_file", "watched_server"])
def test_nothing_is_opened_for_a_body(target, request, story, tmp_path):
    url, watch = request.getfixturevalue(target)
    with_prologue(story, f'<!DOCTYPE mcpttinfo [<!ENTITY outside SYSTEM "{url}">]>', "&outside;")
    with_prologue(story, f'<!DOCTYPE mcpttinfo [<!ENTITY % outside SYSTEM "{url}"> %outside;]>', YARD)
    with_prologue(story, f'<!DOCTYPE mcpttinfo SYSTEM "{url}">', YARD)
    with_prologue(story, f'<?xml-stylesheet href="{url}"?><?oasis-xml-catalog catalog="{url}"?>', YARD)
    with_prologue(story, "", f'<include xmlns="http://www.w3.org/2001/XInclude" href="{url}" parse="text"/>')
    capture = record(story, tmp_path).path

    result, dissected = capped(capture), tshark("-r", capture, "-V")
    assert result.summary["mc_messages"] == len(story.exchanges)
    assert SECRET not in result.stdout + dissected.stdout
    assert not is_ready(watch)


def test_an_entity_is_not_expanded(story, tmp_path):
    with_prologue(story, '<!DOCTYPE mcpttinfo [<!ENTITY name "expanded">]>', "sip:&name;@mc.example")
    result = capped(record(story, tmp_path))
    assert result.findings != []
    assert "sip:expanded" not in result.stdout


def test_nested_entities_cost_nothing(story, tmp_path):
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    with_prologue(story, f'<!DOCTYPE mcpttinfo [<!ENTITY e0 "ha">{entities}]>', "&e12;")
    assert capped(record(story, tmp_path), seconds=3).findings != []


def g_str_hash(key):
    value = 5381
    for byte in key:
        value = (value * 33 + byte) % 2**32
    return value


def test_keys_that_collide_in_glibs_hash_do_not_slow_the_tables(story):
    """In one chain, these keys would take over 2,000 million comparisons for each table."""
    keys = [b"".join(pieces) for pieces in itertools.product([b"Az", b"BY"], repeat=16)]
    assert len({g_str_hash(key) for key in keys[::997]}) == 1

    blank = "#" * len(keys[0])
    user = replace(story.user(), mc_id=f"sip:{blank}@mc.example", identity=f"sip:{blank}@ims.example")
    story.notify(user, "alert", group(blank), inside=False, headers={"Call-ID": blank})
    result = flood(story, ({blank.encode(): key} for key in keys), step=0.001, seconds=15, memory=1024 * MIB)
    assert (result.summary["users"], result.findings) == (len(keys), [])

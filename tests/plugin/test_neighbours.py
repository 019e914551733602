"""The plugin beside other dissectors: it leaves their packets alone, and says when they take ours."""
import re
from dataclasses import replace
from pathlib import Path

import pytest

from plugin.views import extra_captures, fields, sample
from support import Network, Tcp, analyse, record, tshark
from support.captures import write_capture
from support.wireshark import readable


def frames_shown(capture, *options, **more):
    output = tshark("-r", capture, "-V", "-P", *options, **more).stdout
    return re.split(r"^(?= *\d+ +-?\d+\.\d+ )", output, flags=re.M)


def plain_sip(story):
    user = story.user()
    plain = {"P-Preferred-Service": None}
    story.ping(user)
    story.from_client(user, "REGISTER", {**plain, "Contact": f"<{user.contact}>", "Expires": "600"})
    story.from_client(user, "MESSAGE", plain, status=404)
    story.from_client(user, "INVITE", plain, status=None, resends=[0.5])
    story.from_client(user, "PUBLISH", {**plain, "Event": "presence"})
    story.keep_alive(user)
    story.wait(60)


@pytest.mark.parametrize("options", [(), ("-2",)], ids=["one pass", "two passes"])
def test_plain_sip_dissects_as_without_the_plugin(story, tmp_path, options):
    plain_sip(story)
    sent = story.transmissions()
    # The clock jumps back between the parts, which is a finding, but not one to show here.
    frames = Network().frames(sent) + Network(Tcp(segment=200)).frames(sent) + Network(mtu=200).frames(sent)
    capture = write_capture(tmp_path / "plain.pcap", frames).path
    assert frames_shown(capture, *options) == frames_shown(capture, *options, plugin=False)


@pytest.mark.parametrize("capture", [sample("clean-day"), *extra_captures()], ids=lambda path: path.name)
def test_only_mc_frames_differ(capture):
    ours, stock = frames_shown(capture, "-2"), frames_shown(capture, "-2", plugin=False)
    changed = [with_plugin for with_plugin, without in zip(ours, stock, strict=True) if with_plugin != without]
    assert all(re.search(r"^(Mission Critical|MC)", frame, re.M) for frame in changed)
    assert not changed or "nothing-to-check" not in analyse(capture).rules


def test_lua_plugins_change_nothing():
    script = readable(Path(__file__).with_name("lua_stand_in.lua"))
    names = ("mcx.user", "mcx.finding", "mcx_info.request_uri", "mcx_loc.latitude", "_ws.col.Info")
    beside = fields(sample("tunnel-run"), *names, options=["-2", "-X", f"lua_script:{script}", "-Y", "!mcpc"])
    assert beside == fields(sample("tunnel-run"), *names)
    assert all(any(row[index] for row in beside.values()) for index in (0, 2, 3))


@pytest.mark.parametrize("network, table, port", [(Network(), "udp.port", 123), (Network(Tcp()), "tcp.port", 23)],
                         ids=["UDP", "TCP"])
def test_sip_on_another_protocols_port_gets_a_hint(story, tmp_path, network, table, port):
    driver = story.user()
    driver = replace(driver, node=replace(driver.node, port=port))
    notice = story.notify(driver, "alert", status=480)
    recording = record(story, tmp_path, network)
    names = ("mcx.decode_as", "_ws.expert.message", "mcx.finding", "mcx_info.request_uri")

    hint, advice, *analysis = fields(recording.path, *names)[recording.frame(notice)]
    assert hint and f"-d {table}=={port},sip" in advice and analysis == ["ack-rejected", ""]
    hint, _, *analysis = fields(recording.path, *names, options=["-2", "-d", f"{table}=={port},sip"])[
        recording.frame(notice)]
    assert not hint and analysis == ["ack-rejected", driver.mc_id]


def test_sip_that_awaits_its_next_segment_gets_no_hint(story, tmp_path):
    story.notify(story.user(), "alert", inside=False)
    frames = Network(Tcp(segment=700)).frames(story.transmissions())
    capture = write_capture(tmp_path / "twice.pcap", [copy for frame in frames for copy in (frame, frame)]).path
    assert not tshark("-r", capture, "-Y", "mcx.decode_as").stdout


def test_disabled_protocol_adds_nothing():
    capture = sample("plugtest-fault")
    assert frames_shown(capture, "--disable-protocol", "mcx") == frames_shown(capture, plugin=False)

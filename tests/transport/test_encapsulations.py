"""The result is the same however the traffic was carried."""
import re
import struct
from dataclasses import replace

import pytest
from support import Network, Tcp, analyse, mcxcheck, record, tshark
from support.captures import write_capture
from support.packets import ETHERNET, ip_packet, udp

from .encapsulations import ENCAPSULATIONS, gtp, in_tunnel, on_port
from .reference import STORY, both_ways


@pytest.mark.parametrize("name", ENCAPSULATIONS)
def test_same_as_plain_udp(name, plain, tmp_path):
    recording = record(STORY, tmp_path, ENCAPSULATIONS[name])
    result = both_ways(recording)
    plain.check(result)
    plain.check_frames(result, recording, ENCAPSULATIONS[name].version)


@pytest.mark.parametrize("version, protocol, kind", [(4, 1, 3), (6, 58, 1)])
def test_sip_quoted_in_icmp_is_no_copy(version, protocol, kind, plain, tmp_path):
    def with_errors(transmissions, version):
        for segment in udp(transmissions, version):
            yield segment
            yield replace(segment, source=segment.destination, destination=segment.source, protocol=protocol,
                          payload=struct.pack("!BB6x", kind, 3) + ip_packet(segment), carries=())

    plain.check(both_ways(record(STORY, tmp_path, Network(with_errors, version))))


def test_sip_quoted_in_a_log_stream_is_no_copy(tmp_path):
    def logged(transmissions, version):
        lines = [replace(sent, data=b"<30>proxy: received " + sent.data) for sent in transmissions]
        greetings = [replace(sent, data=b"<30>proxy: started\n") for sent in transmissions]
        return on_port(514, Tcp())([each for pair in zip(greetings, lines) for each in pair], version)

    summary = analyse(record(STORY, tmp_path, Network(logged))).summary
    assert (summary["sip_messages"], summary["opaque"]) == (0, [])


def test_exported_pdus(plain, tmp_path):
    exported = tmp_path / "exported.pcapng"
    exported.write_bytes(tshark("-r", plain.recording.path, "-U", "OSI layer 7", "-w", "-", plugin=False).output)
    bystanders = [frame for frame in Network().frames(STORY.transmissions()) if frame.path[0].role == "other"]
    result = both_ways(exported, write_capture(tmp_path / "time.pcap", bystanders, ETHERNET.type))
    assert result.rules == plain.result.rules


@pytest.mark.parametrize("selector", ["2999", "2990-3000", "2998:2"])
def test_decode_as(selector, plain, tmp_path):
    recording = record(STORY, tmp_path, Network(layers=[in_tunnel(2999, gtp)]))
    assert analyse(recording).rules == ["nothing-to-check"]
    plain.check(both_ways(recording, "-d", f"udp.port=={selector},gtp"))


@pytest.mark.parametrize("option, value, cause", [
    ("-d", "udp.port==2999", "the form is"),
    ("-d", "udp.door==2999,gtp", "no such table"),
    ("-d", "udp.port==2999,semaphore", "no such protocol"),
    ("-d", "udp.port==9-1,gtp", "not a number or a range"),
    ("-o", "sip.colour:red", "no such preference"),
    ("-o", "sip", "the form is"),
    ("-o", "tls.keylog_file:/no/such/keys", "/no/such/keys cannot be read"),
    ("-o", 'uat:esp_sa:"0xSECRET"', "-o uat:esp_sa: Wireshark does not accept"),
])
def test_wrong_setting(option, value, cause, plain):
    result = mcxcheck(option, value, plain.recording)
    assert (result.status, result.stdout) == (2, "")
    assert cause in result.stderr and "SECRET" not in result.stderr


def test_users_wireshark_has_no_say(plain, tmp_path):
    """Neither its preferences nor its scripts."""
    for folder in (tmp_path / ".config/wireshark", tmp_path / ".local/lib/wireshark/plugins"):
        folder.mkdir(parents=True)
        (folder / "init.lua").write_text('print("from Lua") os.exit(9)\n')
        (folder / "disabled_protos").write_text("ip\nmpls\n")
        (folder / "preferences").write_text("no.such: preference\n")
    recording = record(STORY, tmp_path, ENCAPSULATIONS["mpls"])
    plain.check(both_ways(recording, env={"HOME": str(tmp_path), "WIRESHARK_PLUGIN_DIR": str(folder)}))


@pytest.mark.parametrize("name", ["null-esp-in-gtp", "fragments-of-geneve", "tcp-coalesced", "tcp-port-6000",
                                  "sctp-fragments", "websocket"])
def test_plugin_finds_the_same(name, plain, tmp_path):
    table = tshark("-r", record(STORY, tmp_path, ENCAPSULATIONS[name]).path, "-q", "-z", "mcx,findings").stdout
    assert sorted(re.findall(r"^ *\d+ +\w+ +(\S+)", table, re.MULTILINE)) == plain.result.rules

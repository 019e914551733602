"""Encrypted traffic is unreadable without its keys, and like any other with them."""
import ssl
import struct
import subprocess
from dataclasses import replace

import pytest
from support import SERVER, Network, Tcp, record
from support.captures import pcapng, pcapng_block, write_capture

from .encapsulations import ESP, esp_plain_text, in_websocket, on_port
from .reference import STORY, both_ways, opacities
from .tls import Tls

ESP_KEY = bytes(range(16))


@pytest.mark.parametrize("version, port, inner", [
    (ssl.TLSVersion.TLSv1_2, 5061, iter), (ssl.TLSVersion.TLSv1_3, 5061, iter), (ssl.TLSVersion.TLSv1_3, 6000, iter),
    (ssl.TLSVersion.TLSv1_3, 5060, iter), (ssl.TLSVersion.TLSv1_3, 443, in_websocket),
], ids=["1.2", "1.3", "port-6000", "port-5060", "websocket"])
def test_tls_with_and_without_a_key_log(version, port, inner, plain, tmp_path):
    keys = tmp_path / "keys.log"
    recording = record(STORY, tmp_path, Network(on_port(port, Tls(keys, version, inner))))
    result = both_ways(recording, "-o", f"tls.keylog_file:{keys}")
    plain.check(result)
    plain.check_frames(result, recording)
    without = both_ways(recording)
    assert (without.rules, opacities(without)) == (["nothing-to-check"], ["tls"])


def test_tls_keys_inside_overlapping_captures(plain, tmp_path):
    keys = tmp_path / "keys.log"
    frames = Network(Tls(keys)).frames(STORY.transmissions())
    header = pcapng([])
    secrets = pcapng_block(10, b"KSLT" + struct.pack("<I", keys.stat().st_size) + keys.read_bytes())
    (tmp_path / "a.pcapng").write_bytes(header + secrets + pcapng(frames)[len(header):])
    plain.check(both_ways(tmp_path / "a.pcapng"))
    plain.check(both_ways(tmp_path / "a.pcapng", write_capture(tmp_path / "b.pcap", frames)), copies=2)


def test_tls_session_across_files(plain, tmp_path):
    keys = tmp_path / "keys.log"
    recording = record(STORY, tmp_path, Network(Tls(keys)), cuts=[0.02, 2.5, 4.02])
    plain.check(both_ways(recording, "-o", f"tls.keylog_file:{keys}"))


def test_wrong_key_log_is_no_silent_pass(tmp_path):
    recording = record(STORY, tmp_path, Network(Tls(tmp_path / "keys.log")))
    (tmp_path / "other.log").write_text(f"CLIENT_RANDOM {'ab' * 32} {'cd' * 48}\n")
    assert opacities(both_ways(recording, "-o", f"tls.keylog_file:{tmp_path / 'other.log'}")) == ["tls"]


def encrypted_esp(segment):
    vector = bytes(16)
    cipher = subprocess.run(["openssl", "enc", "-aes-128-cbc", "-nopad", "-K", ESP_KEY.hex(), "-iv", vector.hex()],
                            input=esp_plain_text(segment, 16), check=True, capture_output=True).stdout
    return replace(segment, protocol=ESP, payload=struct.pack("!II", 0x100, 1) + vector + cipher + bytes(12))


def esp_options(key):
    association = f'"IPv4","*","*","0x00000100","AES-CBC [RFC3602]","0x{key.hex()}","HMAC-SHA-1-96 [RFC2404]","0x00"'
    return ["-o", "esp.enable_encryption_decode:TRUE", "-o", f"uat:esp_sa:{association}"]


@pytest.mark.parametrize("transport", [Network().transport, Tcp()], ids=["udp", "tcp"])
def test_esp_with_right_wrong_and_no_keys(transport, plain, tmp_path):
    recording = record(STORY, tmp_path, Network(transport, layers=[encrypted_esp]))
    plain.check(both_ways(recording, esp_options(ESP_KEY)))
    for options in ([], esp_options(bytes(16))):
        result = both_ways(recording, options)
        assert (result.rules, opacities(result)) == (["nothing-to-check"], ["esp"])


def test_answer_that_may_hide_in_esp_is_no_error(story, tmp_path):
    """Not even when other ESP came just before the request."""
    driver = story.user()
    story.authorise(driver)
    chatter = story.ping(driver, at=story.now - 0.01, status=None)
    notice = story.notify(driver, "alert", inside=False)
    story.wait(40)

    def hide_answer(segment):
        is_answer = segment.carries[0].exchange in (chatter, notice) and segment.path[1] == SERVER
        return encrypted_esp(segment) if is_answer else segment

    assert both_ways(record(story, tmp_path, Network(layers=[hide_answer]))).rules == ["ack-unseen"]

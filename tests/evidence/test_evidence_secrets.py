"""No token and no key reaches the evidence file, however it was carried, and the frames stay sound."""
import base64
import itertools
import json
import random
import re
import struct
import zlib
from dataclasses import replace

import pytest

from evidence.evidence_file import blocks, export
from spelling.spellings import ALLOWED, NEAR_MISSES, spelt
from support import Network, Story, Tcp, record
from support.captures import pcapng, pcapng_block, write_capture
from support.packets import ETHERNET, Link, ip_packets, udp
from support.sip import Part
from transport.encapsulations import ENCAPSULATIONS, GTP, gtp, in_tunnel, null_esp
from transport.tls import Tls


def noise(seed, size=48):
    return base64.urlsafe_b64encode(random.Random(seed).randbytes(size)).decode()


def encoded(claims):
    return base64.urlsafe_b64encode(json.dumps(claims).encode()).decode().rstrip("=")


def decoded(part):
    return json.loads(base64.urlsafe_b64decode(part + "=="))


MC_ID = Story().user().mc_id
SIGNATURE, CIPHER_KEY, RESPONSE, MEDIA_KEY, MIKEY = (noise(seed, 96) for seed in range(5))
PRIVATE_CLAIMS = encoded({"jti": noise("claim"), "mcptt_id": MC_ID, "scope": "3gpp:mc:ptt"})
TOKEN = f"{encoded({'alg': 'RS256', 'kid': '7'})}.{PRIVATE_CLAIMS}.{SIGNATURE}"
SECRETS = [SIGNATURE, PRIVATE_CLAIMS[12:90], CIPHER_KEY, RESPONSE, MEDIA_KEY, MIKEY]


def tell(by="publish"):
    """Both errors need the authorisation: the first for its token, the second to show that the server receives SIP."""
    story = Story()
    driver = story.user()
    authorisation = story.authorise(
        driver, by, info={"access-token": TOKEN}, headers={"Authorization": f'Digest realm="a", response="{RESPONSE}"'},
        parts=[Part("application/mikey", b"\x01\x1a\x00" + MIKEY.encode()),
               Part("application/sdp", f"v=0\r\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{MEDIA_KEY}\r\n")])
    authorisation.response["WWW-Authenticate"] = f'Digest realm="a", ck="{CIPHER_KEY}"'
    story.ping(driver, at=story.now, headers={"Authorization": f"Bearer {TOKEN}"})
    story.notify(driver, "alert", inside=False, uri=driver.mc_id, status=None)
    story.wait(40)
    return story


def assert_no_secret(evidence):
    data = evidence.path.read_bytes().replace(b"\0", b"")
    assert not [secret for secret in SECRETS for at in range(len(secret) - 7) if secret[at:at + 8].encode() in data]


def assert_sound(evidence, recording):
    """The same errors without a secret, in frames that differ from the captured ones only in content."""
    evidence.assert_same_errors()
    assert_no_secret(evidence)
    assert evidence.remarks == ""
    (frames,) = recording.files.values()
    sizes = [packet.wire_size for packet in evidence.packets]
    assert sizes == [len(frames[origin - 1].data) for origin in evidence.origins]


def test_redacted_token_has_the_length_and_only_the_mc_id(tmp_path):
    evidence = export(tmp_path, record(tell(), tmp_path))
    redacted = re.search(rb"<mcpttString>(ey[^<]*)", evidence.packets[0].data).group(1).decode()
    header, claims, signature = redacted.split(".")
    assert len(redacted) == len(TOKEN)
    assert (decoded(header), decoded(claims), set(signature)) == ({"alg": "none"}, {"mcptt_id": MC_ID}, {"x"})


def fragments_in_tunnel(transmissions, version):
    for number, segment in enumerate(udp(transmissions, version)):
        for packet in ip_packets(segment, number, 400):
            yield in_tunnel(2152, lambda _: gtp(packet))(segment)


def with_check_sequence(packet):
    return ETHERNET.wrap(packet) + struct.pack("<I", zlib.crc32(ETHERNET.wrap(packet)))


# Only Wireshark opens these.
FOREIGN = ["mpls", "pppoe", "ppp", "geneve", "erspan", "tzsp", "null-esp-in-geneve", "fragments-of-geneve",
           "fragments-on-mpls", "tcp-on-pppoe"]
NETWORKS = {
    **{name: network for name, network in ENCAPSULATIONS.items() if name not in FOREIGN and "websocket" not in name},
    "tcp-odd-sizes": Network(Tcp(segment=37)),
    "tcp-single-bytes": Network(Tcp(segment=1)),
    "fragments-in-gtp": Network(fragments_in_tunnel),
    "fragments-in-fragments": Network(fragments_in_tunnel, mtu=200),
    "tcp-in-fragments-of-gtp": Network(Tcp(segment=701), layers=[GTP], mtu=300),
    "fragments-of-tcp-in-null-esp": Network(Tcp(segment=701), layers=[null_esp()], mtu=300),
    "fragments-of-null-esp-tunnel": replace(ENCAPSULATIONS["null-esp-tunnel-behind-nat"], mtu=300),
    "fragments-of-authentication-header": replace(ENCAPSULATIONS["authentication-header"], mtu=300),
    "check-sequence": Network(link=Link(1, with_check_sequence)),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_every_encapsulation(name, tmp_path):
    recording = record(tell(), tmp_path, NETWORKS[name])
    assert_sound(export(tmp_path, recording), recording)


@pytest.mark.parametrize("name", ["check-sequence", "ipv6-fragments", "fragments-in-fragments", "tcp-odd-sizes",
                                  "tcp-in-fragments-of-gtp", "tcp-in-null-esp-in-gtp", "fragments-of-null-esp", "sctp",
                                  "fragments-of-tcp-in-null-esp", "fragments-of-null-esp-tunnel"])
def test_stock_wireshark_shows_the_messages_with_good_checksums(name, tmp_path):
    evidence = export(tmp_path, record(tell(), tmp_path, NETWORKS[name]))
    settings = ["udp.check_checksum:TRUE", "tcp.check_checksum:TRUE", "eth.check_fcs:TRUE", "sctp.checksum:CRC-32C",
                "esp.enable_null_encryption_decode_heuristic:TRUE",
                f"eth.fcs:{'always' if name == 'check-sequence' else 'never'}"]
    statuses = ["udp.checksum.status", "tcp.checksum.status", "sctp.checksum.status", "eth.fcs.status"]
    rows = evidence.stock("sip.CSeq.method", *statuses, options=[word for each in settings for word in ("-o", each)])
    shown = [row for row in rows if row[0]]
    assert [row[0] for row in shown] == ["PUBLISH", "PUBLISH", "MESSAGE"]
    # The scenario library gives SCTP no checksum, so only frames that were changed have a good one.
    assert {status for row in shown[:2] for field in row[1:] for status in field.split(",") if status} == {"1"}


@pytest.mark.parametrize("name", ["fragments", "tcp-split"])
def test_frames_out_of_order_and_split_over_files(name, tmp_path):
    shuffle = random.Random(1).sample
    groups = [list(group) for _, group in itertools.groupby(NETWORKS[name].frames(tell().transmissions()),
                                                            lambda frame: frame.carries)]
    frames = [frame for group in groups for frame in (shuffle(group, len(group)) if group[0].carries else group)]
    files = write_capture(tmp_path / "1.pcap", frames[:6]) + write_capture(tmp_path / "2.pcap", frames[6:])
    evidence = export(tmp_path, files)
    evidence.assert_same_errors()
    assert_no_secret(evidence)


def test_segment_shared_with_another_message(tmp_path):
    story = tell()
    story.ping(story.user(), at=-0.0005, headers={"Authorization": f"Bearer {TOKEN}"}, status=None)
    recording = record(story, tmp_path, Network(Tcp(segment=500, coalesce=0.001)))
    evidence = export(tmp_path, recording)
    assert_sound(evidence, recording)
    assert [method for (method,) in evidence.stock("sip.Method") if method] == ["OPTIONS", "PUBLISH", "MESSAGE"]


def test_segment_that_begins_with_the_end_of_an_uncaptured_message(tmp_path):
    story = tell()
    story.other_traffic.append(replace(story.transmissions()[0], time=-0.0005, data=SIGNATURE.encode() + b"\r\n\r\n",
                                       exchange=None))
    evidence = export(tmp_path, record(story, tmp_path, Network(Tcp(coalesce=0.001, handshake=False))))
    evidence.assert_same_errors()
    assert_no_secret(evidence)
    assert [method for (method,) in evidence.stock("sip.Method") if method] == ["PUBLISH", "MESSAGE"]


def test_tls_gives_way_to_just_the_needed_messages(tmp_path):
    keys = tmp_path / "keys.log"
    evidence = export(tmp_path, record(tell(), tmp_path, Network(Tls(keys))), "-o", f"tls.keylog_file:{keys}")
    evidence.assert_same_errors()
    assert_no_secret(evidence)
    assert "in clear text instead" in evidence.remarks
    assert evidence.stock("sip.CSeq.method") == [["PUBLISH"], ["PUBLISH"], ["MESSAGE"], [""]]


@pytest.mark.parametrize("name", ["websocket", "websocket-mid-stream"])
def test_masked_frames_give_way_to_their_messages(name, tmp_path):
    evidence = export(tmp_path, record(tell(), tmp_path, ENCAPSULATIONS[name]))
    evidence.assert_same_errors()
    assert_no_secret(evidence)
    assert "gives their SIP messages in clear text instead" in evidence.remarks
    assert evidence.stock("exported_pdu.ipv4_src", "sip.CSeq.method")[0] == [Story().user().node.address, "PUBLISH"]
    assert b"\x01\x23\x45\x67" not in evidence.path.read_bytes(), "a masked frame was kept"


@pytest.mark.parametrize("name", FOREIGN)
def test_foreign_frames_give_way_to_their_messages(name, tmp_path):
    evidence = export(tmp_path, record(tell(), tmp_path, ENCAPSULATIONS[name]))
    evidence.assert_same_errors()
    assert_no_secret(evidence)
    assert "gives their SIP messages in clear text instead" in evidence.remarks
    assert evidence.stock("exported_pdu.ipv4_src", "sip.CSeq.method")[0] == [Story().user().node.address, "PUBLISH"]


def test_decryption_secrets_stay_behind(tmp_path):
    key_log = f"CLIENT_RANDOM {'00' * 32} {'ab' * 48}\n".encode()
    capture = tmp_path / "keys.pcapng"
    empty, whole = pcapng([]), pcapng(Network().frames(tell().transmissions()))
    secrets = pcapng_block(10, b"KSLT" + struct.pack("<I", len(key_log)) + key_log)
    capture.write_bytes(empty + secrets + whole[len(empty):])
    evidence = export(tmp_path, capture)
    evidence.assert_same_errors()
    assert {kind for kind, _ in blocks(evidence.path.read_bytes())} == {0x0A0D0D0A, 1, 6}


ENCODED = ["gzip", "deflate", "raw-deflate", "gzip-parts", "base64-parts", "gzip-in-base64-parts",
           "quoted-printable-parts", "gzip-in-enclosed-messages"]
SPELLINGS = {**ALLOWED, **NEAR_MISSES}


@pytest.mark.parametrize("name", [name for name in SPELLINGS if name not in ENCODED])
def test_every_spelling(name, tmp_path):
    recording = record(tell("third-party"), tmp_path, spelt(SPELLINGS[name]))
    assert_sound(export(tmp_path, recording), recording)


@pytest.mark.parametrize("name", ENCODED)
def test_encoded_token_is_left_out_with_a_remark(name, tmp_path):
    recording = record(tell("third-party"), tmp_path, spelt(SPELLINGS[name]))
    evidence = export(tmp_path, recording)
    assert 1 not in evidence.origins
    assert re.search(r"cannot be replaced.*story\.pcap:1\b", evidence.remarks)
    assert re.search(r"does not give these errors.*\[request-uri-is-mc-id\]", evidence.remarks)


def test_compressed_body_without_a_secret_is_kept(story, tmp_path):
    story.notify(story.user(), "alert", status=480)
    recording = record(story, tmp_path, spelt(ALLOWED["gzip"]))
    assert_sound(export(tmp_path, recording), recording)


@pytest.mark.parametrize("change", [
    lambda data: data.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    lambda data: data.replace(TOKEN.encode(), f"<![CDATA[{TOKEN}]]>".encode()),
    lambda data: data.replace(TOKEN.encode(), "\r\n ".join(re.findall(".{1,50}", TOKEN)).encode()),
    lambda data: data.replace(TOKEN.encode(), f"Bearer {TOKEN}".encode()),
    lambda data: data.replace(b"</mcptt-access-token>", b""),
], ids=["utf-16", "cdata", "wrapped", "bearer", "malformed"])
def test_token_however_its_body_is_written(change, tmp_path):
    story = tell()
    story.exchanges[0].info.filters.append(change)
    recording = record(story, tmp_path)
    assert_sound(export(tmp_path, recording), recording)


def test_token_cut_by_the_snap_length(tmp_path):
    story = tell()
    story.exchanges[0].status = None
    snap = story.transmissions()[0].data.index(SIGNATURE.encode()) + 100
    story.ping(story.user(), at=0.5)
    evidence = export(tmp_path, record(story, tmp_path, snap=snap))
    assert 1 in evidence.origins
    assert_no_secret(evidence)

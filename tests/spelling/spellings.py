"""Ways to spell one SIP message. Each is a function that edits a Wire in place."""
import base64
import gzip
import quopri
import re
import zlib
from dataclasses import dataclass, replace
from typing import Callable, Dict, Iterable, List, Optional, Tuple

from support.exchange import Transmission
from support.packets import Network, Segment, udp

Fields = List[Tuple[str, str]]
BOUNDARY = b"next-part"
COMPACT = {"Via": "v", "From": "f", "To": "t", "Call-ID": "i", "Contact": "m", "Content-Type": "c",
           "Content-Length": "l", "Accept-Contact": "a", "Event": "o"}
ADDRESSES = ("From", "To", "Contact", "P-Asserted-Identity", "P-Preferred-Identity", "P-Called-Party-ID")
BINARY = bytes(range(256)) + b"\r\n--next-par\r\n\r\n--next-part2\r\n\0"


@dataclass
class Wire:
    """A message, or a MIME part if it has no start line."""
    start: str
    headers: Fields
    body: bytes
    separator: str = ": "
    line_end: str = "\r\n"

    @classmethod
    def parse(cls, data: bytes, has_start: bool = True) -> "Wire":
        head, body = data.split(b"\r\n\r\n", 1)
        lines = head.decode().split("\r\n")
        start = lines.pop(0) if has_start else ""
        return cls(start, [(name, value) for name, _, value in (line.partition(": ") for line in lines)], body)

    def __bytes__(self) -> bytes:
        lines = [self.start] * bool(self.start) + [self.separator.join(header) for header in self.headers]
        return self.line_end.join([*lines, "", ""]).encode() + self.body

    def get(self, name: str) -> str:
        return dict(self.headers).get(name, "")

    def put(self, name: str, value: Optional[object]) -> None:
        self.headers = [header for header in self.headers if header[0] != name]
        if value is not None:
            self.headers.append((name, str(value)))

    def set_body(self, body: bytes) -> None:
        self.body = body
        if self.start:
            self.put("Content-Length", len(body))

    def parts(self) -> List["Wire"]:
        if BOUNDARY.decode() not in self.get("Content-Type"):
            return [Wire("", [("Content-Type", self.get("Content-Type"))], self.body)] if self.body else []
        texts = (b"\r\n" + self.body).split(b"\r\n--" + BOUNDARY)[1:-1]
        return [Wire.parse(text[2:], has_start=False) for text in texts]

    def set_parts(self, parts: List["Wire"], boundary: str = BOUNDARY.decode(), declared: str = "") -> "Wire":
        if parts:
            delimiter = b"--" + boundary.encode()
            self.put("Content-Type", declared or f"multipart/mixed;boundary={boundary}")
            opened = b"".join(delimiter + b"\r\n" + bytes(part) + b"\r\n" for part in parts)
            self.set_body(opened + delimiter + b"--\r\n")
        return self


Spelling = Callable[[Wire], object]


def names(change: Callable[[str], str]) -> Spelling:
    return lambda wire: setattr(wire, "headers", [(change(name), value) for name, value in wire.headers])


def values(pattern: str, replacement: str, *only: str) -> Spelling:
    return lambda wire: setattr(wire, "headers", [
        (name, re.sub(pattern, replacement, value) if name in only or not only else value)
        for name, value in wire.headers])


def comma_lists(wire: Wire) -> None:
    for name in ("Via", "Accept-Contact"):
        wire.put(name, ",".join(value for key, value in wire.headers if key == name) or None)


def sorted_headers(wire: Wire) -> None:
    wire.headers.sort(key=lambda header: header[0])


def each_part(change: Spelling) -> Spelling:
    def spell(wire: Wire) -> None:
        parts = wire.parts()
        for part in parts:
            change(part)
        wire.set_parts(parts)

    return spell


def multipart(change: Callable[[bytes], bytes]) -> Spelling:
    return lambda wire: wire.set_body(change(wire.set_parts(wire.parts()).body)) if wire.body else None


def boundary(used: str, declared: str) -> Spelling:
    return lambda wire: wire.set_parts(wire.parts(), used, declared)


def beside(*others: Wire) -> Spelling:
    return lambda wire: wire.set_parts([*others, *wire.parts(), *others] if wire.body else [])


def coded(header: str, name: str, encode: Callable[[bytes], bytes]) -> Spelling:
    def spell(wire: Wire) -> None:
        if wire.body:
            wire.put(header, name)
            wire.set_body(encode(wire.body))

    return spell


def length(change: Callable[[int], Optional[object]]) -> Spelling:
    return lambda wire: wire.put("Content-Length", change(len(wire.body))) if wire.body else None


def in_turn(*spellings: Spelling) -> Spelling:
    return lambda wire: [spell(wire) for spell in spellings]


def nested(wire: Wire) -> None:
    if wire.body:
        wire.set_parts([Wire("", [], b"").set_parts(wire.parts(), "next-part-within")])


def enclosed(change: Spelling) -> Spelling:
    def spell(part: Wire) -> None:
        if part.get("Content-Type") == "message/sip":
            part.body = respell(part.body, change)

    return lambda wire: each_part(spell)(wire) if b"SIP/2.0\r\n" in wire.body else None


def respell(data: bytes, spelling: Spelling) -> bytes:
    wire = Wire.parse(data)
    spelling(wire)
    return bytes(wire)


def spelt(spelling: Spelling, transport: Callable = udp) -> Network:
    def carry(transmissions: List[Transmission], version: int) -> Iterable[Segment]:
        return transport([replace(sent, data=respell(sent.data, spelling)) for sent in transmissions], version)

    return Network(carry)


GZIP = coded("Content-Encoding", "gzip", gzip.compress)
BASE64 = coded("Content-Transfer-Encoding", "base64", base64.encodebytes)
COMPACT_NAMES = names(lambda name: COMPACT.get(name, name))

ALLOWED: Dict[str, Spelling] = {
    "compact": COMPACT_NAMES,
    "lower-case-names": names(str.lower),
    "upper-case-names": names(str.upper),
    "no-space-after-colon": lambda wire: setattr(wire, "separator", ":"),
    "space-around-colon": lambda wire: setattr(wire, "separator", " \t:  "),
    "folded-after-colon": values("^(?!\\d+$)", "\r\n\t"),
    "folded-parameters": values(";(?![^<]*>)", "\r\n ; "),
    "folded-cseq": values(" ", "\r\n  ", "CSeq"),
    "sorted-headers": sorted_headers,
    "comma-lists": comma_lists,
    "display-names": values("^", "Cab radio ", *ADDRESSES),
    "quoted-display-names": values("^", r'"Müller, \\"J\\" <sip:not@this>;tag=no" ', *ADDRESSES),
    "no-brackets": values("[<>]", "", *ADDRESSES),
    "uri-parameters": values(">", ";transport=udp>", *ADDRESSES),
    "upper-case-hosts": values("ims.rail.example>", "IMS.Rail.Example>", *ADDRESSES),
    "escaped-users": values(r"<sip:\+", "<SIP:%2B", *ADDRESSES),
    "upper-case-parameters": in_turn(values(";tag=", ";TAG="), values(";branch=", ";Branch="),
                                     values("require", "REQUIRE")),
    "icsi-unescaped": values("%3A", ":"),
    "icsi-in-a-list": values('icsi-ref="', 'icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel,'),
    "upper-case-media-types": each_part(lambda part: part.put("Content-Type", part.get("Content-Type").upper())),
    "charset-parameter": each_part(values("xml$", 'xml; charset="utf-8"')),
    "no-content-length": length(lambda size: None),
    "padded-content-length": length(lambda size: f"   {size:06}"),
    "always-multipart": multipart(lambda body: body),
    "quoted-boundary": boundary("=_a; (b)", 'Multipart/Related; type="a/b"; Boundary="=_a; (b)"'),
    "preamble-and-epilogue": multipart(lambda body: b"A preamble -- <x>\r\n" + body + b"<an epilogue>"),
    "padded-delimiters": multipart(lambda body: body.replace(BOUNDARY + b"\r\n", BOUNDARY + b" \t\r\n")),
    "nested-multipart": nested,
    "parts-reversed": lambda wire: wire.set_parts(wire.parts()[::-1]),
    "binary-parts": beside(Wire("", [("Content-Type", "application/octet-stream")], BINARY)),
    "parts-without-headers": beside(Wire("", [], b"plain text"), Wire("", [], b"")),
    "gzip": GZIP,
    "deflate": coded("Content-Encoding", "deflate", zlib.compress),
    "gzip-parts": each_part(GZIP),
    "base64-parts": each_part(BASE64),
    "gzip-in-base64-parts": each_part(in_turn(GZIP, BASE64)),
    "quoted-printable-parts": each_part(coded("Content-Transfer-Encoding", "quoted-printable", quopri.encodestring)),
    "compact-enclosed-messages": enclosed(COMPACT_NAMES),
    "gzip-in-enclosed-messages": enclosed(GZIP),
}

NEAR_MISSES: Dict[str, Spelling] = {
    "bare-lf": lambda wire: setattr(wire, "line_end", "\n"),
    "bare-lf-in-parts": multipart(lambda body: body.replace(b"\r\n", b"\n")),
    "leading-crlf": lambda wire: setattr(wire, "start", "\r\n" + wire.start),
    "no-semicolon-after-star": values(r"\*;", "*", "Accept-Contact"),
    "no-semicolon-after-quote": values('";', '"', "Accept-Contact"),
    "no-closing-boundary": multipart(lambda body: body.removesuffix(b"--" + BOUNDARY + b"--\r\n")),
    "last-boundary-left-open": multipart(lambda body: body.removesuffix(b"--\r\n")),
    "no-line-break-before-boundary": multipart(lambda body: body.replace(b">\r\n--", b">--")),
    "undeclared-boundary": boundary("used", "multipart/mixed"),
    "misdeclared-boundary": boundary("used", "multipart/mixed;boundary=--used"),
    "raw-deflate": coded("Content-Encoding", "deflate", lambda body: zlib.compress(body)[2:-4]),
    "content-length-too-small": length(lambda size: size - 12),
    "content-length-too-large": length(lambda size: size + 2),
    "bytes-after-the-body": lambda wire: setattr(wire, "body", wire.body + b"\r\n\0"),
}

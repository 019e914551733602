"""SIP messages and MIME parts that stay editable until they are encoded.

    message.uri = "sip:other@host"
    message["P-Asserted-Identity"] = None          # a string replaces, a list repeats, None removes
    message.part("location-info").replace("Full", "Update")
    message.filters.append(lambda data: data.replace(b"\\r\\n", b"\\n"))    # any respelling of the final bytes
"""
import copy
from typing import Callable, Dict, Iterable, List, Optional, Sequence, Tuple, Union

HeaderValue = Union[None, str, Sequence[str]]
Headers = Dict[str, HeaderValue]
Filter = Callable[[bytes], bytes]


def to_bytes(text: Union[str, bytes]) -> bytes:
    return text.encode() if isinstance(text, str) else text


def _header_block(headers: Iterable[Tuple[str, str]]) -> bytes:
    return "".join(f"{name}: {value}\r\n" for name, value in headers).encode() + b"\r\n"


def _filtered(data: bytes, filters: Iterable[Filter]) -> bytes:
    for change in filters:
        data = change(data)
    return data


class Part:
    """A body. `filters` change its bytes before lengths are counted; `headers` are its further MIME headers."""

    def __init__(self, media_type: str, content: Union[str, bytes] = "", headers: Optional[Dict[str, str]] = None):
        self.media_type = media_type
        self.content = content
        self.headers = dict(headers or {})
        self.filters: List[Filter] = []

    def replace(self, old: Union[str, bytes], new: Union[str, bytes]) -> "Part":
        assert to_bytes(old) in self.encode(), f"the {self.media_type} body has no {old!r}"
        self.filters.append(lambda data: data.replace(to_bytes(old), to_bytes(new)))
        return self

    def render(self) -> Union[str, bytes]:
        return self.content

    def encode(self) -> bytes:
        return _filtered(to_bytes(self.render()), self.filters)

    def mime_headers(self) -> List[Tuple[str, str]]:
        return [("Content-Type", self.media_type), *self.headers.items()]


class Multipart(Part):
    def __init__(self, parts: Iterable[Part], boundary: str = "next-part"):
        super().__init__(f"multipart/mixed;boundary={boundary}")
        self.parts = list(parts)
        self.boundary = boundary

    def render(self) -> bytes:
        delimiter = b"--" + self.boundary.encode()
        return b"".join(delimiter + b"\r\n" + _header_block(part.mime_headers()) + part.encode() + b"\r\n"
                        for part in self.parts) + delimiter + b"--\r\n"


class Message:
    """A request (method and uri) or a response (status). Several parts make a multipart body.

    Content-Type and Content-Length are computed unless they are set.
    """

    def __init__(self, method: str = "", uri: str = "", headers: Optional[Headers] = None, parts: Iterable[Part] = ()):
        self.method = method
        self.uri = uri
        self.status = ""
        self.headers: List[Tuple[str, str]] = []
        self.parts = list(parts)
        self.filters: List[Filter] = []
        self.update(headers or {})

    def values(self, name: str) -> List[str]:
        return [value for key, value in self.headers if key.lower() == name.lower()]

    def __getitem__(self, name: str) -> Optional[str]:
        return next(iter(self.values(name)), None)

    def __setitem__(self, name: str, value: HeaderValue) -> None:
        values = [value] if isinstance(value, str) else value or []
        wanted = name.lower()
        position = next((i for i, (key, _) in enumerate(self.headers) if key.lower() == wanted), len(self.headers))
        self.headers = [header for header in self.headers if header[0].lower() != wanted]
        self.headers[position:position] = [(name, each) for each in values]

    def update(self, headers: Headers) -> None:
        for name, value in headers.items():
            self[name] = value

    def rename(self, old: str, new: str) -> None:
        self.headers = [(new if key.lower() == old.lower() else key, value) for key, value in self.headers]

    def part(self, word: str) -> Part:
        """The first part whose media type contains the word."""
        return next(part for part in self.parts if word in part.media_type)

    def copy(self) -> "Message":
        """A copy with its own headers. The parts are shared."""
        other = copy.copy(self)
        other.headers = list(self.headers)
        return other

    def encode(self) -> bytes:
        body = Multipart(self.parts) if len(self.parts) > 1 else next(iter(self.parts), None)
        content = body.encode() if body else b""
        computed = [*(body.mime_headers() if body else []), ("Content-Length", str(len(content)))]
        headers = self.headers + [header for header in computed if not self.values(header[0])]
        start = f"SIP/2.0 {self.status}" if self.status else f"{self.method} {self.uri} SIP/2.0"
        return _filtered(start.encode() + b"\r\n" + _header_block(headers) + content, self.filters)


class Enclosed(Part):
    """A message/sip body."""

    def __init__(self, message: Message):
        super().__init__("message/sip")
        self.message = message

    def render(self) -> bytes:
        return self.message.encode()

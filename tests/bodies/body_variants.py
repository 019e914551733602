"""Ways of writing the same XML. Each takes a document with no declaration, and gives its bytes."""
import codecs
import re
from typing import Callable, Dict, NamedTuple

TEXT = re.compile(r"(?<=>)[^<]+(?=</)")


class Variant(NamedTuple):
    write: Callable[[str], bytes]
    encoding: str = "utf-8"
    is_dialect: bool = False
    charset: str = ""


def encoded(label: str, encoding: str, mark: bytes = b"", is_dialect: bool = False, charset: str = "") -> Variant:
    declaration = f'<?xml version="1.0" encoding="{label}"?>\r\n' if label else ""
    return Variant(lambda xml: mark + (declaration + xml).encode(encoding), encoding, is_dialect, charset)


def edited(edit: Callable[[str], str], is_dialect: bool = False) -> Variant:
    return Variant(lambda xml: edit(xml).encode(), is_dialect=is_dialect)


def _texts(template: str) -> Variant:
    return edited(lambda xml: TEXT.sub(lambda text: template.format(text[0]), xml))


def _lines(end: str) -> Variant:
    return edited(lambda xml: xml.replace(">", f">{end}\t "))


def _prefixed(xml: str) -> str:
    return re.sub(r"<(/?)(?=\w+[-\w]*[ />])", r"<\1é:", xml).replace("xmlns=", "xmlns:é=")


def _spaced(xml: str) -> str:
    return re.sub("(?<!-)/?>", r" \g<0>", xml).replace('="', " = '").replace('"', "'")


def _references(xml: str) -> str:
    return TEXT.sub(lambda text: "".join(f"&#x{ord(character):x};" for character in text[0]), xml)


VARIANTS: Dict[str, Variant] = {
    "plain": encoded("", "utf-8"),
    "declared": encoded("UTF-8", "utf-8"),
    "utf-8-mark": encoded("utf-8", "utf-8", codecs.BOM_UTF8),
    "utf-16-le": encoded("UTF-16", "utf-16-le", codecs.BOM_UTF16_LE),
    "utf-16-be": encoded("UTF-16", "utf-16-be", codecs.BOM_UTF16_BE),
    "utf-16-le-unmarked": encoded("UTF-16LE", "utf-16-le"),
    "utf-16-be-unmarked": encoded("", "utf-16-be"),
    "utf-32": encoded("UTF-32", "utf-32-le", codecs.BOM_UTF32_LE),
    "latin-1": encoded("ISO-8859-1", "latin-1"),
    "latin-2": encoded("iso-8859-2", "iso8859_2"),
    "windows-1252": encoded("windows-1252", "cp1252"),
    "gb18030": encoded("GB18030", "gb18030"),
    "charset-parameter": encoded("", "latin-1", charset="ISO-8859-1"),
    "charset-outranks-declaration": encoded("UTF-8", "latin-1", charset="iso-8859-1"),
    "latin-1-called-utf-8": encoded("UTF-8", "latin-1", is_dialect=True),
    "latin-1-undeclared": encoded("", "latin-1", is_dialect=True),
    "utf-8-called-latin-1": encoded("ISO-8859-1", "utf-8", is_dialect=True),
    "utf-8-called-utf-16": encoded("utf-16", "utf-8", is_dialect=True),
    "utf-16-called-utf-8": encoded("UTF-8", "utf-16-le", codecs.BOM_UTF16_LE, is_dialect=True),
    "lf": _lines("\n"),
    "crlf": _lines("\r\n"),
    "cr": _lines("\r"),
    "prefixed": edited(_prefixed),
    "quotes-and-spaces": edited(_spaced),
    "cdata": _texts("<![CDATA[{}]]>"),
    "comments": _texts("<!-- <a b='> -->{}<!-- </a> -->"),
    "instructions": edited(lambda xml: "<?xml-stylesheet href='a'?>" + xml.replace("><", "><?a <b>?><")),
    "references": edited(_references),
    "longer-than-a-chunk": edited(lambda xml: xml.replace("><", f"><!--{'é' * 8100}--><", 1)),
    "leading-space": edited(lambda xml: '\r\n <?xml version="1.0"?>' + xml, is_dialect=True),
    "trailing-nul": edited(lambda xml: xml + "\r\n\0", is_dialect=True),
    "doctype": edited(lambda xml: "<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY b '<c>'>]>" + xml, is_dialect=True),
}

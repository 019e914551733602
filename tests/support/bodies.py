"""The XML bodies, as the schemas of TS 24.379, 24.281 and 24.282 want them. Each is a sip.Part."""
import base64
import json
import math
from typing import Dict, Iterable, Optional, Sequence, Tuple, Union
from xml.sax.saxutils import escape, quoteattr

from .parties import MCDATA, MCPTT, Service, User
from .sip import Part

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\r\n'

Position = Tuple[float, float]  # latitude, longitude


class Xml(str):
    """Markup that goes into an info body as it is."""


ENCRYPTED = Xml('<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"><CipherData>'
                "<CipherValue>bm90IGZvciB5b3VyIGV5ZXM=</CipherValue></CipherData></EncryptedData>")

InfoValue = Union[None, bool, str, Sequence[str]]

# The children of Params in schema order, less the service prefix, with the wrapper that each takes.
_PARAMS = {
    "access-token": "String", "session-type": None, "request-uri": "URI", "calling-user-id": "URI",
    "called-party-id": "URI", "calling-group-id": "URI", "emergency-ind": "Boolean", "alert-ind": "Boolean",
    "imminentperil-ind": "Boolean", "mc-org": None, "associated-group-id": None, "originated-by": "URI",
    "client-id": "String", "alert-ind-rcvd": "Boolean",
}
_PREFIXED = {"access-token", "request-uri", "calling-user-id", "called-party-id", "calling-group-id", "client-id"}
_MCDATA_EXTENSIONS = {"emergency-ind", "imminentperil-ind", "mc-org", "associated-group-id", "alert-ind-rcvd"}


def element(name: str, content: object = "", **attributes: Optional[str]) -> str:
    """An element around markup. Attributes that are None are left out."""
    written = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items() if value is not None)
    return f"<{name}{written}>{content}</{name}>" if content != "" else f"<{name}{written}/>"


def _extension(content: str) -> str:
    return element("anyExt", content) if content else ""


class Info(Part):
    """An info body. `values` maps element names, less the service prefix, to what they hold.

    None leaves an element out, a list repeats it, ENCRYPTED hides its value, and Xml stands for all of it.
    """

    def __init__(self, service: Service, values: Dict[str, InfoValue]):
        super().__init__(f"application/vnd.3gpp.{service}-info+xml")
        self.service = service
        self.values = values

    def render(self) -> str:
        direct = [name for name in _PARAMS if self.service != MCDATA or name not in _MCDATA_EXTENSIONS]
        params = "".join(self._elements(name, _PARAMS[name]) for name in direct)
        extensions = "".join(self._elements(name, "URI" if name == "functional-alias-URI" else None)
                             for name in self.values if name not in direct)
        content = element(f"{self.service}-Params", "\r\n" + params + _extension(extensions))
        return DECLARATION + element(f"{self.service}info", content, xmlns=f"urn:3gpp:ns:{self.service}Info:1.0")

    def _elements(self, name: str, wrapper: Optional[str]) -> str:
        value = self.values.get(name)
        values = [value] if isinstance(value, (bool, str)) else value or []
        tag = f"{self.service}-{name}" if name in _PREFIXED else name
        return "".join(self._element(tag, wrapper, each) + "\r\n" for each in values)

    def _element(self, tag: str, wrapper: Optional[str], value: Union[bool, str]) -> str:
        if value is ENCRYPTED:
            return element(tag, value, type="Encrypted")
        if isinstance(value, Xml):
            return value
        text = str(value).lower() if isinstance(value, bool) else escape(value)
        if not wrapper:
            return element(tag, text)
        return element(tag, element(f"{self.service}{wrapper}", text), type="Normal")


def token(user: User) -> str:
    """A JSON web token with the user's MC ID and a signature that nobody made."""
    claims = {"sub": user.name, f"{user.service}_id": user.mc_id, "scope": f"openid 3gpp:mc:{user.service}"}
    pieces = (json.dumps({"alg": "RS256", "typ": "JWT"}), json.dumps(claims), f"synthetic signature for {user.name}")
    return ".".join(base64.urlsafe_b64encode(piece.encode()).decode().rstrip("=") for piece in pieces)


def poc_settings(user: User) -> Part:
    entity = element("entity", element("am-settings", element("answer-mode", "automatic")), id=user.client_id)
    return Part("application/poc-settings+xml",
                DECLARATION + element("poc-settings", entity, xmlns="urn:oma:params:xml:ns:poc:poc-settings"))


def resource_list(*uris: str) -> Part:
    entries = element("list", "".join(element("entry", uri=uri) for uri in uris))
    return Part("application/resource-lists+xml",
                DECLARATION + element("resource-lists", entries, xmlns="urn:ietf:params:xml:ns:resource-lists"))


def _presence(user: User, namespace: str, status: str) -> Part:
    content = element("tuple", element("status", status), id=user.client_id)
    namespaces = {"xmlns": "urn:ietf:params:xml:ns:pidf", "xmlns:mc": f"urn:3gpp:ns:{user.service}{namespace}:1.0"}
    return Part("application/pidf+xml", DECLARATION + element("presence", content, **namespaces, entity=user.mc_id))


def affiliations(user: User, groups: Iterable[str], status: Optional[str] = None) -> Part:
    return _presence(user, "PresInfo", "".join(element("mc:affiliation", group=uri, status=status) for uri in groups))


def aliases(user: User, uris: Iterable[str]) -> Part:
    return _presence(user, "PresInfoFA", "".join(element("mc:functionalAlias", functionalAliasID=uri) for uri in uris))


def location(service: Service, content: str) -> Part:
    """A location body around configuration(), request() or report()."""
    return Part(f"application/vnd.3gpp.{service}-location-info+xml",
                DECLARATION + element("location-info", content, xmlns=f"urn:3gpp:ns:{service}LocationInfo:1.0"))


def point(name: str, position: Position, extension: str = "") -> str:
    """A position in the coding of TS 23.032."""
    latitude, longitude = position
    codes = {"longitude": math.floor(longitude * 2**24 / 360) % 2**24,
             "latitude": min(int(abs(latitude) * 2**23 / 90), 2**23 - 1) + (2**23 if latitude < 0 else 0)}
    axes = "".join(element(axis, element("threebytes", code), type="Normal") for axis, code in codes.items())
    return element(name, axes + _extension(extension))


def periodic(trigger_id: Optional[str], seconds: int) -> str:
    return element("PeriodicReport", seconds, TriggerId=trigger_id)


def distance(trigger_id: Optional[str], metres: int = 500) -> str:
    return element("TravelledDistance", metres, TriggerId=trigger_id)


def cell_change(trigger_id: Optional[str]) -> str:
    return element("CellChange", element("AnyCellChange", TriggerId=trigger_id))


def area_entry(trigger_id: Optional[str], corners: Iterable[Position]) -> str:
    area = element("GeographicalArea", element("PolygonArea", "".join(point("Corner", each) for each in corners)))
    return element("GeographicalAreaChange", element("EnterSpecificAreaType", area, TriggerId=trigger_id))


def configuration(*triggers: str, scope: Optional[str] = "Full", interval: Optional[int] = 1,
                  emergency_triggers: Iterable[str] = ()) -> str:
    wanted = element("GeographicalCoordinate") + (element("minimumIntervalLength", interval) if interval else "")
    content = element("NonEmergencyLocationInformation", wanted) if interval else ""
    content += element("TriggeringCriteria", "".join(triggers))
    if emergency_triggers:
        content += _extension(element("EmergencyTriggeringCriteria", "".join(emergency_triggers)))
    return element("Configuration", content, ConfigScope=scope)


def request(request_id: Optional[str]) -> str:
    return element("Request", RequestId=request_id)


def report(position: Optional[Position], *, triggers: Iterable[str] = (), report_id: Optional[str] = None,
           emergency: bool = False, accuracy: Optional[float] = None, velocity: Optional[Tuple[int, int]] = None,
           alias: Optional[str] = None, reporter: Optional[str] = None, service: Service = MCPTT) -> str:
    """`accuracy` is in metres, rounded up to the next code; `velocity` is km/h and heading."""
    uncertainty = ""
    if accuracy is not None:
        code = element("onebyteunsignedhalfrange", math.ceil(math.log(accuracy / 10 + 1, 1.1)))
        uncertainty = element("horizontalaccuracy", code, type="Normal")
    extras = element("FunctionalAlias", escape(alias)) if alias else ""
    if velocity:
        speed, heading = velocity
        extras += element("CL_BearingAndSpeed", element("BearingAndSpeed", f"{0x3000 | heading:04X}{speed:04X}00FFFF"))
    current = (point("CurrentCoordinate", position, uncertainty) if position else "") + _extension(extras)
    content = "".join(element("TriggerId", escape(each)) for each in triggers)
    content += element(f"{service}-reporting-uri", escape(reporter)) if reporter else ""
    return element("Report", content + element("CurrentLocation", current), ReportID=report_id,
                   ReportType="Emergency" if emergency else "NonEmergency")

"""The procedures between one user's client and the server."""
import base64
import json
import uuid

import track
from network import Network, Node

REPORT_PERIOD = 5
HOME_GROUP = "sip:line-7@mc.example.org"
INDICATORS = {"alert": "emergency-alert-area-ind", "group": "group-geo-area-ind"}


def dummy_token(claims: dict[str, str]) -> str:
    parts = (json.dumps({"alg": "HS256", "typ": "JWT"}), json.dumps(claims), "not-a-signature")
    return ".".join(base64.urlsafe_b64encode(part.encode()).decode().rstrip("=") for part in parts)


class User:
    """Starts out registered, authorised and affiliated to the home group."""

    def __init__(self, network: Network, server: Node, name: str, number: int, agent: str,
                 service: str = "mcptt") -> None:
        self.server = server
        self.client = Node(network, f"127.0.3.{number}", agent)
        self.service = service
        self.phone_number = f"+155501{number:02}"
        self.identity = f"sip:{self.phone_number}@ims.example.org"
        self.mc_id = f"sip:{name}@mc.example.org"
        self.function = f"sip:participating@{service}.example.org"
        self.keys = {"mc": service, "mc_id": self.mc_id, "client_id": uuid.uuid4().urn}
        self.groups = {HOME_GROUP}
        self.in_emergency = False

        self.register()
        self.client_sends("authorise", token=dummy_token({f"{service}_id": self.mc_id}))
        self.publish_groups()

    def client_sends(self, scenario: str, **keys: object) -> None:
        self.client.send(scenario, **{"sender": self.identity, "target": self.function, **self.keys, **keys})

    def server_sends(self, scenario: str, **keys: object) -> None:
        self.server.send(scenario, **{"sender": self.function, "target": self.identity, **self.keys, **keys})

    def register(self, expires: int = 3600) -> None:
        self.client_sends("register", target="sip:ims.example.org", contact_user=self.phone_number, expires=expires)

    def log_off(self) -> None:
        self.register(expires=0)

    def publish_groups(self) -> None:
        affiliations = "".join(f'<pi:affiliation group="{group}"/>' for group in sorted(self.groups))
        self.client_sends("affiliate", affiliations=affiliations)

    def configure_location(self) -> None:
        corners = "".join(f"<Corner>{track.point_xml(corner)}</Corner>" for corner in track.YARD.corners())
        self.server_sends("configure-location", period=REPORT_PERIOD, corners=corners)

    def report(self, distance: int, speed: float, triggers: tuple[str, ...] = (), request_id: str = "") -> None:
        self.client_sends("report", report_type="Emergency" if self.in_emergency else "NonEmergency",
                          report_id=request_id and f' ReportID="{request_id}"',
                          triggers="".join(f"<TriggerId>{trigger}</TriggerId>" for trigger in triggers),
                          point=track.point_xml(track.point_at(distance)),
                          velocity=track.velocity_hex(distance, speed))

    def locate(self, distance: int, speed: float) -> None:
        """The server asks where the user is, and the client tells."""
        request_id = uuid.uuid4().hex[:8]
        self.server_sends("request-location", request_id=request_id)
        self.report(distance, speed, request_id=request_id)

    def notify(self, area: track.Area, inside: bool, **faults: object) -> None:
        self.server_sends("notify-area", **{"group": area.group, "indicator": INDICATORS[area.kind],
                                            "inside": str(inside).lower(), "feature_tag": self.service, **faults})

    def react(self, area: track.Area, inside: bool, distance: int) -> None:
        """What a correct client does after a notification. Its user cancels the alert on leaving the area."""
        if area.kind == "group":
            self.groups = self.groups | {area.group} if inside else self.groups - {area.group}
            self.publish_groups()
            return
        self.client_sends("alert" if inside else "cancel-alert", group=area.group,
                          point=track.point_xml(track.point_at(distance)))
        self.server_sends("alert-receipt", alert=str(inside).lower())
        self.in_emergency = inside
        self.groups.add(area.group)

    def cross(self, area: track.Area, inside: bool, distance: int) -> None:
        self.notify(area, inside)
        self.react(area, inside, distance)

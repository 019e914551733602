"""An invented railway line and the areas along it. A place on the line is its distance from the start, in metres."""
import math
from dataclasses import dataclass

START = (47.0312, 9.0654)
METRES_PER_DEGREE = 111_195


def bearing_at(distance: int) -> float:
    """The line runs roughly east, in two long curves."""
    return 75 + 35 * math.sin(distance / 750)


def moved(point: tuple[float, float], bearing: float, metres: float) -> tuple[float, float]:
    latitude, longitude = point
    north, east = metres * math.cos(math.radians(bearing)), metres * math.sin(math.radians(bearing))
    return (latitude + north / METRES_PER_DEGREE,
            longitude + east / METRES_PER_DEGREE / math.cos(math.radians(latitude)))


def point_at(distance: int, to_the_right: float = 0) -> tuple[float, float]:
    point = START
    for metre in range(distance):
        point = moved(point, bearing_at(metre), 1)
    return moved(point, bearing_at(distance) + 90, to_the_right)


def point_xml(point: tuple[float, float]) -> str:
    """TS 23.032 6.1, for the north-eastern quarter of the globe."""
    latitude, longitude = point
    return (f'<longitude type="Normal"><threebytes>{int(longitude * 2**24 / 360)}</threebytes></longitude>'
            f'<latitude type="Normal"><threebytes>{int(latitude * 2**23 / 90)}</threebytes></latitude>')


def velocity_hex(distance: int, metres_per_second: float) -> str:
    """TS 23.032 8.15: level, and with no stated uncertainty. A negative speed runs towards the start."""
    bearing = round(bearing_at(distance) + (180 if metres_per_second < 0 else 0)) % 360
    return f"{0x3000 | bearing:04X}{round(abs(metres_per_second) * 3.6):04X}00FFFF"


@dataclass(frozen=True)
class Area:
    """A strip on both sides of the line."""

    name: str
    kind: str
    group: str
    start: int
    end: int
    half_width: int
    segments: int

    def contains(self, distance: int) -> bool:
        return self.start < distance < self.end

    def corners(self) -> list[tuple[float, float]]:
        """Anticlockwise, as RFC 7946 asks."""
        stations = [self.start + (self.end - self.start) * i // self.segments for i in range(self.segments + 1)]
        return ([point_at(station, self.half_width) for station in stations]
                + [point_at(station, -self.half_width) for station in reversed(stations)])

    def feature(self) -> dict[str, object]:
        ring = [[round(longitude, 6), round(latitude, 6)] for latitude, longitude in self.corners()]
        return {"type": "Feature", "properties": {"name": self.name, "kind": self.kind, "group": self.group},
                "geometry": {"type": "Polygon", "coordinates": [ring + ring[:1]]}}


YARD = Area("West yard", "group", "sip:yard-west@mc.example.org", 225, 1125, 220, 2)
WORKSITE = Area("Viaduct worksite", "alert", "sip:worksite@mc.example.org", 1575, 2325, 120, 4)
TUNNEL = Area("Ridge tunnel", "alert", "sip:tunnel@mc.example.org", 3075, 4725, 80, 8)
AREAS = (YARD, WORKSITE, TUNNEL)

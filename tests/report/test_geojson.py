"""--format geojson."""
import json

import pytest

from support import TUNNEL, YARD, bodies, mcxcheck, record

from .stories import BEFORE_TUNNEL, IN_TUNNEL, TUNNEL_RING, bad_day, write_areas


def layer(name, *arguments):
    collection = json.loads(mcxcheck("--format", "geojson", *arguments).output)
    assert collection["type"] == "FeatureCollection"
    return [feature for feature in collection["features"] if feature["properties"]["layer"] == name]


def signed_area(ring):
    """Positive when counterclockwise."""
    assert ring[0] == ring[-1]
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in zip(ring, ring[1:])) / 2


@pytest.fixture
def quiet(story, tmp_path):
    story.authorise(story.user())
    return record(story, tmp_path)


def test_each_position_is_a_point_with_what_came_there(tmp_path):
    before, inside = layer("position", bad_day(tmp_path))
    assert before["geometry"] == {"type": "Point", "coordinates": pytest.approx(BEFORE_TUNNEL[::-1], abs=3e-5)}
    assert inside["geometry"]["coordinates"] == pytest.approx(IN_TUNNEL[::-1], abs=3e-5)
    assert before["properties"].items() >= {
        "user": "sip:driver@mc.rail.example", "time": "2025-03-04T08:00:04.000000Z", "speed": 80, "heading": 90,
        "notifications": f"MCPTT group area entered: {YARD}", "findings": None, "severity": None}.items()
    assert sorted(inside["properties"]["findings"].split("; ")) == ["ack-rejected", "request-uri-is-mc-id"]
    assert inside["properties"].items() >= {"speed": None, "accuracy": None, "severity": "error"}.items()


def test_without_positions_the_collection_is_empty(quiet):
    collection = json.loads(mcxcheck("--format", "geojson", quiet).output)
    assert (collection["features"], collection["summary"]["mc_messages"]) == ([], 1)


@pytest.mark.parametrize("direction", [1, -1])
def test_given_areas_follow_the_right_hand_rule(quiet, tmp_path, direction):
    hole = [[8.655, 50.095], [8.665, 50.095], [8.66, 50.105], [8.655, 50.095]]
    areas = write_areas(tmp_path, TUNNEL_RING[::direction], hole[::direction], margin=12.5, border="exit")
    (area,) = layer("given-area", quiet, "--areas", areas)
    assert area["geometry"] == {"type": "Polygon", "coordinates": [TUNNEL_RING, hole[::-1]]}
    assert area["properties"].items() >= {"group": TUNNEL, "margin": 12.5, "border": "exit", "service": None}.items()


def test_an_area_is_cut_at_the_antimeridian(quiet, tmp_path):
    (area,) = layer("given-area", quiet, "--areas", write_areas(tmp_path, [[179, 1], [179, 2], [-178, 2], [-178, 1]]))
    assert area["geometry"]["type"] == "MultiPolygon"
    rings = [ring for (ring,) in area["geometry"]["coordinates"]]
    assert [(min(ring)[0], max(ring)[0], signed_area(ring)) for ring in rings] == [(179, 180, 1), (-180, -178, 2)]


def test_a_configured_sector_comes_once_in_both_readings(story, tmp_path):
    sector = bodies.element("EllipsoidArcArea", bodies.point("Center", (0.5, 10)) + "<Radius>1000</Radius>"
                            "<OffsetAngle>0</OffsetAngle><IncludedAngle>44</IncludedAngle>")
    entry = bodies.element("EnterSpecificAreaType", bodies.element("GeographicalArea", sector), TriggerId="mast")
    for name in ("driver", "guard"):
        story.configure(story.user(name), bodies.element("GeographicalAreaChange", entry))
    areas = layer("configured-area", record(story, tmp_path))
    for area, metres in zip(areas, (5000, 1000), strict=True):
        (ring,) = area["geometry"]["coordinates"]
        assert area["properties"]["name"].endswith(f"mast, with its radius of 1000 read as {metres} m")
        assert (max(y for _, y in ring) - 0.5) * 111195 == pytest.approx(metres, abs=3)
        assert min(x for x, _ in ring) == pytest.approx(10, abs=3e-5)
        assert signed_area(ring) > 0

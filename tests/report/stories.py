"""Stories that the tests of several formats share."""
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, Dict, List
from urllib.parse import quote

from support import (CORE, MCVIDEO, SERVER, TUNNEL, UDP_RESENDS, YARD, Network, Recording, Story, Tcp, analyse, bodies,
                     record)

FORMATS = ("text", "jsonl", "junit", "html", "geojson")
VOICE_ID, VIDEO_ID = "sip:driver@mc.rail.example", "sip:camera@mc.rail.example"

MARKUP = "</script><img src=x onerror=\"window.hacked=1\"><!--']]>&amp;"
CONTROLS = "\x1b[31m\x07\x9b\u202e"
SHOWN_CONTROLS = r"\x1b[31m\x07\u009b\u202e"

BEFORE_TUNNEL, IN_TUNNEL = (50.10, 8.64), (50.10, 8.66)
TUNNEL_RING = [[8.65, 50.09], [8.67, 50.09], [8.67, 50.11], [8.65, 50.11], [8.65, 50.09]]


def write_areas(folder: Path, *rings: List[List[float]], **properties: Any) -> Path:
    feature: Dict[str, Any] = {"type": "Feature", "properties": {"kind": "alert", "group": TUNNEL, **properties},
                               "geometry": {"type": "Polygon", "coordinates": rings or [TUNNEL_RING]}}
    path = folder / "areas.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path


def bad_day(folder: Path) -> Recording:
    """Two captures an hour apart. The driver has two errors, the shunter an error and a warning, the guard nothing."""
    story = Story(via=[CORE])
    driver, shunter, guard = map(story.user, ("driver", "shunter", "guard"))
    for user in (driver, shunter, guard):
        story.authorise(user)
    story.configure(driver, bodies.area_entry("near-tunnel", [(50.095, 8.63), (50.105, 8.63), (50.10, 8.648)]))
    story.report(driver, BEFORE_TUNNEL, accuracy=10, velocity=(80, 90))
    story.notify(guard, "group", YARD)
    story.affiliate(guard, YARD)
    story.notify(driver, "group", YARD)
    story.affiliate(driver, YARD)
    story.wait(40)
    story.gap(3600)
    story.report(driver, IN_TUNNEL)
    story.notify(driver, "alert", TUNNEL, uri=driver.mc_id, via=[], receiver=CORE, status=404)
    story.notify(shunter, "alert", TUNNEL)
    story.notify(shunter, "group", YARD, status=None, resends=UDP_RESENDS)
    story.wait(60)
    return record(story, folder)


def alert_before_video_log_on(folder: Path) -> Recording:
    """One public identity, with an MC ID for MCPTT and another for MCVideo. Only its MCVideo alert is faulty."""
    story = Story()
    camera = replace(story.user(service=MCVIDEO), mc_id=VIDEO_ID)
    story.authorise(story.user())
    story.alert(camera, TUNNEL, info={"client-id": None})
    story.authorise(camera)
    return record(story, folder)


def tcp_evidence(folder: Path) -> Path:
    """An evidence file. The reports are left out of it, so the client's stream has a hole while its answer is due."""
    story = Story()
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "group", YARD, status=None)
    for _ in range(3):
        story.report(replace(story.user("guard"), node=driver.node))
    story.notify(driver, "alert", status=486)
    story.wait(60)
    analyse("--evidence", folder / "evidence.pcapng", record(story, folder, Network(Tcp())))
    return folder / "evidence.pcapng"


def hostile_arguments(folder: Path) -> List[Any]:
    """An input with markup and terminal codes in a URI, a header, a reason phrase, an area's name and file names."""
    story = Story()
    user = replace(story.user(), mc_id=f"sip:{quote(MARKUP + CONTROLS, safe='')}%ff@mc.rail.example")
    story.authorise(user)
    story.report(user, BEFORE_TUNNEL)
    notice = story.notify(user, "group", f"sip:{quote(MARKUP, safe='')}@groups.example",
                          sender=replace(SERVER, agent=MARKUP + CONTROLS), headers={"Accept-Contact": MARKUP})
    notice.response.filters.append(lambda data: data.replace(b"200 OK", f"200 {MARKUP}{CONTROLS}".encode()))
    story.wait(60)
    name = MARKUP.replace("/", "") + CONTROLS + os.fsdecode(b"\xff\n")
    return [record(story, folder, name=f"{name}.pcap"), folder / f"missing {name}",
            "--areas", write_areas(folder, name=MARKUP + CONTROLS)]

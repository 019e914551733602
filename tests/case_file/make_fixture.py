"""Has the built command write the synthetic fixtures of a new format version.

    cd tests && /usr/bin/python3 -B -m case_file.make_fixture case_file/version-N

The folder gets the captures and areas of fixture_story.py, and:

    whole.case, dropped.case    the first two captures; the second is cut with --drop-before
    NAME.shown.jsonl            the report of that case
    NAME.captures.jsonl         its list of captures
    NAME.added.jsonl            its report once the third capture is added
    NAME.news.jsonl             the same with --new-only

A target that ends in .case is instead one small case, over TCP and with a shift, that uses every table.

The fixtures of a released version stand for its users' files, and are never written again.
"""
import json
import shutil
import sys
import tempfile
from pathlib import Path

from case_file import fixture_story
from case_file.cases import Case, moment
from support import CORE, MCVIDEO, TUNNEL, UDP_RESENDS, YARD, Network, Story, Tcp, bodies, record

DROPPED = 20  # seconds into the story


def tell() -> Story:
    story = Story(via=[CORE])
    driver, guard = story.user("driver"), story.user("guard", MCVIDEO)
    story.authorise(driver, "third-party")
    story.authorise(guard)
    story.affiliate(driver, TUNNEL)
    story.configure(driver, bodies.distance("far"))
    story.notify(guard, "alert", TUNNEL)
    story.alert(guard, TUNNEL)
    # The baseline holds these two waits, and the events after it decide them.
    story.notify(driver, "group", YARD)
    story.notify(guard, "group", YARD, status=None, resends=UDP_RESENDS)
    story.wait(60)
    story.report(driver, triggers=["near"])
    story.gap(86400)
    story.notify(driver, "alert", TUNNEL, inside=False, uri=driver.mc_id, via=[])
    story.request_location(driver, "where")
    story.wait(2)
    return story


def write_small_case(target: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case = Case(folder / "fixture.case")
        first, second = (path.name for path in record(tell(), folder, Network(Tcp(segment=700)), name="day.pcap"))
        case.news(first, "--drop-before", moment(DROPPED), cwd=folder)
        case.news(second, "--shift", f"{second}=1.5", cwd=folder)
        target.write_bytes(case.path.read_bytes())


def write_folder(folder: Path) -> None:
    folder.mkdir()
    (folder / "areas.geojson").write_text(json.dumps(fixture_story.AREAS) + "\n")
    *first, further = (path.name for path in record(fixture_story.tell(), folder, Network(mtu=1280), name="day.pcap"))
    areas = ["--areas", "areas.geojson"]
    for name, options in (("whole", []), ("dropped", ["--drop-before", moment(fixture_story.CUT)])):
        case = Case(folder / f"{name}.case")
        case.news(areas, first, options, cwd=folder)
        for result, arguments in (("shown", areas), ("captures", ["--list-captures"]), ("added", [*areas, further]),
                                  ("news", [*areas, "--new-only", further])):
            with tempfile.TemporaryDirectory() as scratch:
                copy = Case(Path(shutil.copy(case.path, scratch)))
                (folder / f"{name}.{result}.jsonl").write_bytes(copy.report(*arguments, cwd=folder).output)


if __name__ == "__main__":
    destination = Path(sys.argv[1]).resolve()
    (write_small_case if destination.suffix == ".case" else write_folder)(destination)

"""Writes a synthetic case that uses every table, as the fixture of a new format version.

    cd tests && /usr/bin/python3 -B -m case_file.make_fixture case_file/version-N.case

The fixture of a released version stands for its users' files, and is never written again.
"""
import sys
import tempfile
from pathlib import Path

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


def main(target: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case = Case(folder / "fixture.case")
        first, second = (path.name for path in record(tell(), folder, Network(Tcp(segment=700)), name="day.pcap"))
        case.news(first, "--drop-before", moment(DROPPED), cwd=folder)
        case.news(second, "--shift", f"{second}=1.5", cwd=folder)
        target.write_bytes(case.path.read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]))

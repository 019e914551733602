"""What the tests of the case file share."""
import json
import sqlite3
import zlib
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import Any, List

from support import UDP_RESENDS, YARD, Story, analyse, mcxcheck
from support.captures import START
from support.command import Record, Result


def week() -> Story:
    """Three captures: the authorisation, a notification to the MC ID, and one that is never answered."""
    story = Story()
    driver = story.user("driver")
    story.authorise(driver)
    story.notify(driver, "alert", inside=False)
    story.gap(86400)
    story.notify(driver, "group", YARD, uri=driver.mc_id)
    story.affiliate(driver, YARD)
    story.gap(86400)
    story.ping(driver)
    story.notify(driver, "group", YARD, inside=False, status=None, resends=UDP_RESENDS)
    story.wait(40)
    return story


def moment(seconds: float) -> str:
    """A time in a story, as --drop-before takes it."""
    return (START + timedelta(seconds=seconds)).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


class Case:
    def __init__(self, path: Path):
        self.path = path

    def report(self, *arguments: Any, **options: Any) -> Result:
        return analyse("--case", self.path, *arguments, **options)

    def news(self, *arguments: Any, **options: Any) -> Result:
        return self.report("--new-only", *arguments, **options)

    def attempt(self, *arguments: Any, **options: Any) -> Result:
        """May fail."""
        return mcxcheck("--format", "jsonl", "--case", self.path, *arguments, **options)

    def captures(self) -> List[Record]:
        return self.report("--list-captures").records

    def names(self) -> List[str]:
        return [Path(capture["capture"]).name for capture in self.captures()]

    def sql(self, statement: str, *parameters: Any) -> List[Any]:
        with closing(sqlite3.connect(self.path)) as database, database:
            return database.execute(statement, parameters).fetchall()

    def content(self) -> bytes:
        """The file's bytes, and all that is compressed in it."""
        blobs = self.sql("SELECT events FROM chunk UNION ALL SELECT state FROM checkpoint "
                         "UNION ALL SELECT records FROM ending UNION ALL SELECT state FROM baseline")
        return self.path.read_bytes() + b"".join(zlib.decompress(blob[4:]) for (blob,) in blobs)


def unordered(records: List[Record]) -> List[str]:
    return sorted(json.dumps(record, sort_keys=True) for record in records)

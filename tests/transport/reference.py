"""One eventful story, and its result in a form that does not depend on how it was carried or captured."""
from typing import Any, Dict, List

from support import CORE, DEPOT, TUNNEL, YARD, Recording, Story, analyse, record
from support.command import Result, scratch_folder


def tell() -> Story:
    """The unanswered notification is never resent, so the least false gap turns its error into a warning."""
    story = Story()
    story.tick()
    driver, shunter = story.user("driver"), story.user("shunter")
    story.authorise(driver)
    story.authorise(shunter, by="third-party", associated=["tel:+15550177"], via=[])
    story.notify(driver, "group", YARD)
    story.keep_alive(driver)
    story.affiliate(driver, YARD)
    story.notify(driver, "group", DEPOT, status=480, at=story.now)
    story.notify(driver, "alert", TUNNEL, inside=False)
    story.notify(shunter, "alert", uri=shunter.mc_id, receiver=CORE, status=404)
    story.notify(shunter, "group", DEPOT, status=None)
    story.ping(shunter)
    story.alert(driver, YARD, position=None)
    story.wait(40)
    return story


STORY = tell()
RULES = ["ack-missing", "ack-rejected", "ack-rejected", "alert-location-missing", "request-uri-is-mc-id"]


def essence(result: Result) -> List[Dict[str, Any]]:
    keys = ("type", "rule", "severity", "user", "group", "what", "from", "to", "kind", "state", "users", "opaque")
    return [{key: each.get(key) for key in keys} for each in result.records]


def opacities(result: Result) -> List[str]:
    return [each["kind"] for each in result.summary["opaque"]]


def both_ways(*arguments: Any, **options: Any) -> Result:
    result = analyse(*arguments, **options)
    assert analyse("--no-shortcuts", *arguments, **options).stdout == result.stdout
    assert result.stderr == ""
    return result


class Plain:
    """The story over plain UDP."""

    def __init__(self) -> None:
        self.recording = record(STORY, scratch_folder())
        self.result = analyse(self.recording)
        assert self.result.rules == RULES

    def check(self, result: Result, copies: int = 1) -> None:
        assert essence(result) == essence(self.result)
        for count in ("sip_messages", "mc_messages"):
            assert result.summary[count] == copies * self.result.summary[count]

    def check_frames(self, result: Result, recording: Recording, version: int = 4) -> None:
        """Each finding is on the frame that completes its request, and names the innermost address."""
        (frames,) = self.recording.files.values()
        for found, plain in zip(result.findings, self.result.findings):
            exchange = frames[plain["frame"] - 1].carries[0].exchange
            assert (found["capture"], found["frame"]) == recording.place(exchange)
            (node,) = {node for node in (exchange.sender, exchange.receiver)
                       if node.address == plain["suspect"]["address"]}
            assert found["suspect"]["address"] == str(node.ip(version))

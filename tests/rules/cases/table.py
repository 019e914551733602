"""How cases are written.

    @pair("ack-rejected")
    def notification_rejected(s, fault):
        return s.notice(s.authorised(), status=480 if fault else 200)

A pair is told twice: with the fault it raises the rule on the exchange that it returns, and without it must not.
A @single is told once. Any other finding is declared with s.expect(). Unless the story calls stop(), the capture runs
on until every deadline has passed.
"""
import json
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, Callable, Dict, Iterable, List, NamedTuple, Optional, Sequence, Tuple, Union

from support import MCPTT, SERVICES, Recording, Story, record
from support.command import Record
from support.exchange import Exchange
from support.parties import Service, User

ERRORS = """request-uri-is-group request-uri-is-mc-id request-uri-other-user accept-contact-service-tag
    accept-contact-icsi asserted-identity service-header target-missing target-repeated target-is-group group-missing
    ack-missing ack-rejected ack-not-200 affiliation-missing deaffiliation-missing alert-request-uri
    alert-client-id-missing alert-location-missing trigger-id-missing trigger-id-duplicate request-id-missing
    request-id-reused report-missing body-malformed body-wrong-type value-invalid""".split()
WARNINGS = """request-uri-unverified request-uri-unbound area-repeat ack-unseen request-refused affiliation-unconfirmed
    alert-missing alert-wrong-group trigger-id-unknown report-too-soon report-overdue notification-expected
    notification-unexpected limit-exceeded""".split()
NOTES = """service-header-spelling ack-late body-dialect body-unreadable capture-damaged nothing-to-check
    undecided""".split()
SEVERITIES = dict.fromkeys(ERRORS, "error") | dict.fromkeys(WARNINGS, "warning") | dict.fromkeys(NOTES, "note")

ABOUT_THE_INPUT = ("capture-damaged", "nothing-to-check")
ABOUT_THE_ANSWER = ("ack-late",)
LONGEST_WAIT = 200


class On(NamedTuple):
    """Where a finding sits, and whose it is if not the driver's."""
    exchange: Optional[Exchange]
    user: Optional[str] = None


class Verdict(NamedTuple):
    """What is compared of a finding. One about the input as a whole has only its rule and severity."""
    rule: str
    severity: str
    capture: str = ""
    frame: int = 0
    service: str = ""
    user: str = ""


class Scene(Story):
    """A story, with how it is recorded and analysed and what must come of it."""

    def __init__(self, service: Service):
        super().__init__(service)
        self.other_service = SERVICES[SERVICES.index(service) - 1]
        self.options: List[Any] = []
        self.features: List[Dict[str, Any]] = []  # for --areas
        self.taps: List[Callable[[Path], Recording]] = []
        self.findings: List[Tuple[str, On]] = []
        self.final_areas: Optional[List[Tuple[str, Optional[str], str]]] = None
        self.stopped = False

    def authorised(self, name: str = "driver", **bend: Any) -> User:
        user = self.user(name)
        self.authorise(user, **bend)
        return user

    def notice(self, user: User, group: Optional[str] = None, **bend: Any) -> Exchange:
        """The one notification that makes nothing due: an alert area was left."""
        return self.notify(user, "alert", group, inside=False, **bend)

    def locate(self, user: User, **bend: Any) -> Exchange:
        """A Request, followed by its Report."""
        request_id = f"where-{len(self.exchanges)}"
        request = self.request_location(user, request_id, **bend)
        self.report(user, report_id=request_id)
        return request

    def stop(self, exchange: Exchange, after: float) -> Exchange:
        """The capture ends so long after the exchange's request."""
        self.tick(exchange.time + after)
        self.stopped = True
        return exchange

    def tap(self, **how: Any) -> None:
        """Adds a recording, with the keywords of record(). Without any, everything is recorded once."""
        self.taps.append(partial(record, self, **how))

    def expect(self, rule: str, exchange: Optional[Exchange], user: Optional[str] = None) -> Optional[Exchange]:
        self.findings.append((rule, On(exchange, user)))
        return exchange

    def ends_with(self, *areas: Tuple[str, Optional[str], str]) -> None:
        """The kind, group and state of every area that is known in the end."""
        self.final_areas = list(areas)


@dataclass
class Played:
    scene: Scene
    recording: Recording
    options: List[Any]  # for the command
    areas_file: Optional[Path]  # among the options, if there is one

    @property
    def expected(self) -> List[Verdict]:
        return sorted(self._verdict(rule, on) for rule, on in self.scene.findings)

    def _verdict(self, rule: str, on: On) -> Verdict:
        if on.exchange is None:
            return Verdict(rule, SEVERITIES[rule])
        place = self.recording.place(on.exchange, answer=rule in ABOUT_THE_ANSWER)
        return Verdict(rule, SEVERITIES[rule], *place, self.scene.service.name, on.user or self.scene.user().mc_id)

    @staticmethod
    def verdicts(findings: Iterable[Record]) -> List[Verdict]:
        """Finding records, in the form of `expected`."""
        def verdict(finding: Record) -> Verdict:
            keys = Verdict._fields[:2] if finding["rule"] in ABOUT_THE_INPUT else Verdict._fields
            return Verdict(**{key: finding[key] for key in keys if finding[key] is not None})

        return sorted(map(verdict, findings))


@dataclass(frozen=True)
class Case:
    name: str
    tell: Callable[[Scene], None] = field(repr=False)
    rule: Optional[str] = None  # of a pair's faulty half
    twin: Optional["Case"] = None

    def __str__(self) -> str:
        return self.name

    def scene(self, service: Service = MCPTT) -> Scene:
        scene = Scene(service)
        self.tell(scene)
        if not scene.stopped:
            scene.wait(LONGEST_WAIT)
        if not scene.taps:
            scene.tap()
        return scene

    def play(self, folder: Path, service: Service = MCPTT) -> Played:
        """Writes the captures, and the areas if it has any."""
        scene = self.scene(service)
        recording = sum((tap(folder) for tap in scene.taps), Recording({}))
        if not scene.features:
            return Played(scene, recording, scene.options, None)
        areas = folder / "areas.geojson"
        areas.write_text(json.dumps({"type": "FeatureCollection", "features": scene.features}))
        return Played(scene, recording, [*scene.options, "--areas", areas], areas)


class Cases(tuple):
    """What a decorated function becomes."""


Variants = Union[None, Sequence[Any], Dict[str, Any]]


def _variants(function: Callable[..., Any], each: Variants) -> Dict[str, Tuple[Any, ...]]:
    name = function.__name__.replace("_", "-")
    if each is None:
        return {name: ()}
    named = each if isinstance(each, dict) else {value: value for value in each}
    return {f"{name}-{key}": (value,) for key, value in named.items()}


def pair(rule: str, each: Variants = None) -> Callable[[Callable[..., Any]], Cases]:
    """With `each`, there is a pair for every value, which the function gets as its third argument."""
    def tell(function: Callable[..., Any], fault: bool, variant: Tuple[Any, ...], scene: Scene) -> None:
        place = function(scene, fault, *variant)
        if fault:
            scene.expect(rule, *(place if isinstance(place, On) else [place]))

    def decorate(function: Callable[..., Any]) -> Cases:
        cases: List[Case] = []
        for name, variant in _variants(function, each).items():
            twin = Case(f"{name}-twin", partial(tell, function, False, variant))
            cases += [Case(name, partial(tell, function, True, variant), rule, twin), twin]
        return Cases(cases)

    return decorate


def single(each: Variants = None) -> Callable[[Callable[..., Any]], Cases]:
    def tell(function: Callable[..., Any], variant: Tuple[Any, ...], scene: Scene) -> None:
        function(scene, *variant)

    return lambda function: Cases(Case(name, partial(tell, function, variant))
                                  for name, variant in _variants(function, each).items())


def cases_in(*modules: ModuleType) -> List[Case]:
    return [case for module in modules for value in vars(module).values() if isinstance(value, Cases) for case in value]


def bent(fault: bool, **bend: Any) -> Dict[str, Any]:
    """The keywords for the faulty half of a pair, and none for its twin."""
    return bend if fault else {}

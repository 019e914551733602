"""Random stories of many users, and random ways to capture them. The same seed gives the same result.

    story, planted = random_story(seed)                          # correct: gives no finding at all
    story, planted = random_story(seed, fault="ack-missing")     # one of FAULTS: gives exactly that finding
    recording = record_randomly(story, tmp_path, seed)           # several files that cover all of the time
    record(story, tmp_path, cuts=[60, 120])                      # any cuts will do: there is a tick every 2 s
"""
import math
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any, Callable, Dict, NamedTuple, Optional, Set, Tuple

from support import (BORDER, CORE, RADIO_RESENDS, SERVER, SERVICES, UDP_RESENDS, Network, Recording, Story, Tcp, bodies,
                     record)
from support.exchange import Exchange
from support.parties import User, group

GROUPS = [group(f"line-{number}") for number in range(5)]
SIDING = group("siding")
ROUTES = ([], [CORE], [CORE, replace(CORE, address="192.0.2.21")], [BORDER], [CORE, BORDER])
NETWORKS = (Network(), Network(version=6), Network(mtu=1000), Network(Tcp()), Network(Tcp(segment=500), version=6))
LONGEST_WAIT = 140


class Shift:
    """One user's working day in one service. It keeps the state that server and client would have."""

    def __init__(self, story: Story, user: User, random: Random):
        self.story, self.user, self.random = story, user, random
        self.way = random.choice(["publish", "settings", "register", "third-party"])
        self.groups: Set[str] = set()
        self.inside: Set[Tuple[str, str]] = set()
        self.in_emergency = False
        self.requests = 0

    def do(self, procedure: Callable[..., Exchange], *arguments: Any, **bend: Any) -> Exchange:
        """Runs a procedure to its answer. Unless it is bent, it may be retransmitted or challenged."""
        exchange = procedure(self.user, *arguments, **bend)
        luck = self.random.random() if not bend.keys() & {"status", "uri", "headers", "info", "resends"} else 1
        if luck < 0.15:
            exchange.resends = self.random.choice([UDP_RESENDS[:1], UDP_RESENDS[:3], RADIO_RESENDS[:2]])
            exchange.delay = exchange.resends[-1] + 0.1
        elif luck < 0.2:
            exchange = self.story.challenge(exchange)
        self.story.now = exchange.time + exchange.delay + self.random.uniform(2.5, 6)
        return exchange

    def position(self) -> bodies.Position:
        return self.random.uniform(-60, 60), self.random.uniform(-179, 179)

    def new_request_id(self) -> str:
        self.requests += 1
        return f"where-{self.requests}"

    def begin(self) -> None:
        self.do(self.story.authorise, self.way)
        self.do(self.story.configure)
        self.publish()

    def publish(self) -> None:
        self.do(self.story.affiliate, *sorted(self.groups))

    def cross(self, kind: str, name: str) -> bool:
        self.inside ^= {(kind, name)}
        self.do(self.story.notify, kind, name, (kind, name) in self.inside)
        return (kind, name) in self.inside

    def cross_group_area(self) -> None:
        name = self.random.choice(GROUPS)
        if self.cross("group", name) != (name in self.groups):
            self.groups ^= {name}
            self.publish()
            self.do(self.story.confirm_affiliation, *sorted(self.groups))

    def cross_alert_area(self) -> None:
        name = self.random.choice(GROUPS)
        if self.cross("alert", name) and not self.in_emergency:
            self.raise_alert(name)

    def raise_alert(self, name: str, **bend: Any) -> Exchange:
        alert = self.do(self.story.alert, name, bend.pop("position", self.position()), **bend)
        self.do(self.story.receipt)
        self.groups.add(name)
        self.in_emergency = True
        return alert

    def press_the_button(self) -> None:
        name = self.random.choice(GROUPS)
        if not self.in_emergency:
            self.raise_alert(name)
            return
        self.do(self.story.cancel_alert, name)
        self.do(self.story.receipt, False)
        self.in_emergency = False

    def choose_groups(self) -> None:
        self.groups = set(self.random.sample(GROUPS, self.random.randrange(4)))
        self.publish()

    def answer_a_request(self, request_id: Optional[str] = None) -> Exchange:
        request_id = request_id or self.new_request_id()
        request = self.do(self.story.request_location, request_id)
        self.do(self.story.report, self.position(), report_id=request_id)
        return request

    def be_tracked(self) -> None:
        period = self.random.randrange(5, 20)
        self.do(self.story.configure, bodies.periodic("often", period), bodies.distance("far"), interval=period)
        self.story.now += period
        for _ in range(self.random.randrange(1, 4)):
            report = self.do(self.story.report, self.position(), triggers=[self.random.choice(["often", "far"])])
            self.story.now = max(self.story.now, report.time + period)
        self.do(self.story.configure)

    def talk(self) -> None:
        if self.groups:
            self.do(self.story.call, self.random.choice(sorted(self.groups)))
        self.do(self.story.ping)

    def take_an_alias(self) -> None:
        self.do(self.story.publish_alias, f"sip:train-{self.random.randrange(1000)}@alias.rail.example")

    def restart(self) -> None:
        self.do(self.story.log_off, self.way)
        self.begin()
        if self.in_emergency:
            self.raise_alert(self.random.choice(GROUPS))

    def step(self) -> None:
        weights = {self.cross_group_area: 6, self.cross_alert_area: 4, self.press_the_button: 2, self.choose_groups: 1,
                   self.answer_a_request: 2, self.be_tracked: 1, self.talk: 1, self.take_an_alias: 1, self.restart: 1}
        self.random.choices(list(weights), list(weights.values()))[0]()

    # The faults use a group of their own, so that the rest of the day goes on as if they had not happened.

    def notice(self, **bend: Any) -> Exchange:
        return self.do(self.story.notify, "alert", SIDING, False, **{"status": 200, **bend})

    def ignore(self, kind: str, inside: bool) -> Exchange:
        notice = self.do(self.story.notify, kind, SIDING, inside, status=200)
        self.story.now += 40
        return notice


def _ignore_an_exit(shift: Shift) -> Exchange:
    shift.do(shift.story.affiliate, SIDING, *sorted(shift.groups))
    return shift.ignore("group", False)


def _ignore_an_alert_area(shift: Shift) -> Exchange:
    if shift.in_emergency:
        shift.press_the_button()
    return shift.ignore("alert", True)


def _repeat(shift: Shift) -> Exchange:
    shift.notice()
    return shift.notice()


def _reuse_a_request_id(shift: Shift) -> Exchange:
    shift.answer_a_request("again")
    request = shift.do(shift.story.request_location, "again", status=200)
    shift.do(shift.story.report, report_id="again")
    return request


def _malform(shift: Shift) -> Exchange:
    notice = shift.notice()
    notice.info.replace("</anyExt>", "")
    return notice


FAULTS: Dict[str, Callable[[Shift], Exchange]] = {
    "request-uri-is-group": lambda shift: shift.notice(uri=SIDING),
    "request-uri-is-mc-id": lambda shift: shift.notice(uri=shift.user.mc_id),
    "request-uri-unbound": lambda shift: shift.notice(uri="sip:nobody@ims.rail.example"),
    "accept-contact-icsi": lambda shift: shift.notice(headers={"Accept-Contact": shift.user.service.accept_tag}),
    "asserted-identity": lambda shift: shift.notice(headers={"P-Asserted-Identity": None}),
    "service-header": lambda shift: shift.notice(headers={"P-Asserted-Service": None}),
    "target-missing": lambda shift: shift.notice(info={"request-uri": None}),
    "target-repeated": lambda shift: shift.notice(info={"request-uri": [SIDING, shift.user.mc_id]}),
    "group-missing": lambda shift: shift.do(shift.story.notify, "group", status=200),
    "area-repeat": _repeat,
    "ack-missing": lambda shift: shift.notice(status=None, resends=UDP_RESENDS),
    "ack-rejected": lambda shift: shift.notice(status=480),
    "ack-not-200": lambda shift: shift.notice(status=202),
    "request-refused": lambda shift: shift.do(shift.story.affiliate, SIDING, status=403),
    "affiliation-missing": lambda shift: shift.ignore("group", True),
    "deaffiliation-missing": _ignore_an_exit,
    "alert-missing": _ignore_an_alert_area,
    "alert-client-id-missing": lambda shift: shift.raise_alert(GROUPS[0], info={"client-id": None}),
    "alert-location-missing": lambda shift: shift.raise_alert(GROUPS[0], position=None, status=200),
    "trigger-id-missing": lambda shift: shift.do(shift.story.configure, bodies.distance(None), status=200),
    "trigger-id-unknown": lambda shift: shift.do(shift.story.report, triggers=["strange"], status=200),
    "request-id-reused": _reuse_a_request_id,
    "report-missing": lambda shift: shift.do(shift.story.request_location, "in-vain", status=200),
    "body-malformed": _malform,
}


class Planted(NamedTuple):
    exchange: Exchange
    user: User


def random_story(seed: Any, users: int = 8, steps: int = 12,
                 fault: Optional[str] = None) -> Tuple[Story, Optional[Planted]]:
    """All users work at the same time, each in one or two services and over a route of their own."""
    random, story, planted, end = Random(seed), Story(), None, 0.0
    culprit, moment = random.randrange(users), random.randrange(steps)
    for number in range(users):
        story.via = tuple(random.choice(ROUTES))
        story.now = random.uniform(0, 30)
        # One service follows the other, since the end of a registration would end both.
        for service in random.sample(SERVICES, random.choice([1, 1, 2])):
            shift = Shift(story, story.user(f"driver-{number}", service), random)
            shift.begin()
            for step in range(steps):
                if fault and not planted and (number, step) == (culprit, moment):
                    planted = Planted(FAULTS[fault](shift), shift.user)
                shift.step()
            end = max(end, story.now)
    story.now = end + LONGEST_WAIT
    for time in range(0, math.ceil(story.now), 2):
        story.tick(time)
    return story, planted


def record_randomly(story: Story, folder: Path, seed: Any) -> Recording:
    """One or two probes, which see the same packets or different hops, each with its own ring of files."""
    random = Random(seed)
    network = random.choice(NETWORKS)
    at_the_clients = {"keep": lambda frame: "client" in (node.role for node in frame.path)}
    probes = random.choice([[{}], [{"at": SERVER}], [{"at": SERVER}, at_the_clients],
                            [{}, {"shift": random.uniform(0, 0.3)}]])
    recording = Recording({})
    for letter, probe in zip("ab", probes):
        cuts = [random.uniform(0, story.now) for _ in range(random.randrange(1, 6))]
        name = f"probe-{letter}.{random.choice(['pcap', 'pcapng'])}"
        recording += record(story, folder, network, name=name, cuts=cuts, **probe)
    return recording

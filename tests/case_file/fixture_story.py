"""The synthetic story of the fixture folders. It leaves every kind of state at the cut, and then depends on each.

    day-1.pcap   authorisations, a day earlier
    day-2.pcap   from BEGIN to END, with the CUT near its end
    day-3.pcap   goes on without a gap; it is in neither case

The scenes run side by side, each with users of its own.
"""
import gzip
from dataclasses import replace

from support import CORE, DEPOT, MCDATA, MCPTT, MCVIDEO, TUNNEL, UDP_RESENDS, YARD, Story, bodies
from support.parties import Service, User, group
from support.story import STATION

BEGIN = 86400  # seconds into the story
CUT = BEGIN + 60
END = CUT + 10
NEXT = END + 1

SIDING = group("siding")
ALIAS = "sip:train-4711@alias.rail.example"
INSIDE, OUTSIDE = STATION, (50.2, 8.6638)
_RING = [[8.6, 50.1], [8.7, 50.1], [8.7, 50.12], [8.6, 50.12], [8.6, 50.1]]
AREAS = {"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"name": "Siding", "kind": "alert", "group": SIDING, "service": "mcdata"},
     "geometry": {"type": "Polygon", "coordinates": [_RING]}}]}


class Play(Story):
    def authorised(self, name: str, service: Service = MCPTT, **bend) -> User:
        """Authorises the user on the first day, and leaves the clock at the beginning of the second."""
        user = self.user(name, service)
        self.authorise(user, at=len(self.exchanges) / 10, **bend)
        self.now = BEGIN + 1
        return user

    def notice(self, user: User, area=None, **bend):
        """The one notification that makes nothing due."""
        return self.notify(user, "alert", area, inside=False, **bend)


def misspelt(user: User):
    return {"P-Asserted-Service": None, "P-Asserted-Service-Id": user.service.icsi}


def areas_and_affiliation(s):
    driver = s.authorised("driver", by="third-party")
    s.affiliate(driver, YARD, DEPOT, via=[CORE])
    s.notify(driver, "group", YARD, via=[CORE])
    s.notice(driver, TUNNEL, via=[CORE])
    s.now = CUT + 1
    s.notice(driver, TUNNEL, via=[CORE])  # area-repeat
    s.refresh_affiliation(driver)
    s.now = NEXT
    s.notify(driver, "group", YARD)  # area-repeat
    s.notify(driver, "group", DEPOT, inside=False)  # deaffiliation-missing
    s.notify(driver, "group", TUNNEL, uri=driver.mc_id)  # affiliation-missing, request-uri-is-mc-id


def alias_and_its_entity_tag(s):
    guard = s.authorised("guard", MCVIDEO)
    s.affiliate(guard, YARD)
    s.publish_alias(guard, ALIAS)
    s.now = NEXT
    s.publish_alias(guard)  # only its tag shows that this ends the alias and not the affiliation
    s.notify(guard, "group", YARD, inside=False)  # deaffiliation-missing


def emergency(s):
    shunter = s.authorised("shunter")
    s.notify(shunter, "alert", YARD)
    s.alert(shunter, YARD)
    s.now = CUT + 1
    s.receipt(shunter)
    s.notify(shunter, "alert", TUNNEL)  # no alert is due
    s.now = NEXT + 40
    s.cancel_alert(shunter, YARD)
    s.receipt(shunter, raised=False)


def triggers_and_request_ids(s):
    ganger = s.authorised("ganger", MCVIDEO)
    s.configure(ganger, bodies.distance("far"), interval=20, emergency_triggers=[bodies.distance("urgent")])
    s.request_location(ganger, "first")
    s.report(ganger, report_id="first")
    s.report(ganger, triggers=["far"], at=CUT - 2)
    s.report(ganger, triggers=["far"], at=CUT + 2)  # report-too-soon
    s.now = NEXT + 20
    s.report(ganger, triggers=["urgent"], emergency=True)
    s.report(ganger, triggers=["other"], emergency=True)  # trigger-id-unknown
    s.request_location(ganger, "first")  # request-id-reused
    s.report(ganger, report_id="first")


def pending_configuration(s):
    fitter = s.authorised("fitter")
    s.configure(fitter, bodies.distance("old"))
    s.configure(fitter, bodies.cell_change("new"), at=CUT - 1, delay=14)
    s.report(fitter, triggers=["old", "new"], at=CUT + 3)
    s.report(fitter, triggers=["old"], at=NEXT + 10)  # trigger-id-unknown


def reactions_that_are_due(s):
    pilot = s.authorised("pilot")
    s.affiliate(pilot, DEPOT)
    s.configure(pilot, bodies.periodic("often", 45))  # report-overdue
    s.now = CUT - 27
    s.request_location(pilot, "soon-over")  # report-missing, within the case
    s.now = CUT - 8
    s.notify(pilot, "group", YARD)  # affiliation-missing
    s.notify(pilot, "group", DEPOT, inside=False)  # met below
    s.notify(pilot, "alert", TUNNEL)  # alert-missing
    s.request_location(pilot, "never")  # report-missing
    s.affiliate(pilot, at=NEXT + 1)

    porter = s.authorised("porter", MCVIDEO)
    s.request_location(porter, "met", at=CUT - 3)
    s.report(porter, report_id="met", at=NEXT + 2)
    s.notify(porter, "alert", YARD, at=CUT - 2, delay=5)
    s.alert(porter, DEPOT, at=CUT - 1)  # alert-wrong-group, held until the notification is answered


def positions(s):
    lookout = s.authorised("lookout", MCDATA)
    s.report(lookout, INSIDE, alias=ALIAS)
    s.report(lookout, OUTSIDE, at=CUT - 5)  # notification-expected
    s.report(lookout, INSIDE, at=NEXT + 50)  # notification-expected, from the last position

    welder = s.authorised("welder", MCDATA)
    s.report(welder, INSIDE, at=CUT - 6)
    s.notice(welder, SIDING, at=CUT - 4)  # notification-unexpected


def open_requests(s):
    clerk = s.authorised("clerk")
    s.notice(clerk, YARD, at=CUT - 0.5, delay=5, status=404, uri=clerk.mc_id, via=[CORE])
    s.notice(clerk, DEPOT, at=CUT - 2, status=None, resends=UDP_RESENDS, headers=misspelt(clerk))  # ack-missing
    s.notice(clerk, TUNNEL, at=CUT - 0.001, via=[CORE], headers={"Accept-Contact": clerk.service.accept_tag})
    s.notice(clerk, SIDING, at=CUT - 40, delay=45, resends=UDP_RESENDS)  # ack-missing, then ack-late
    s.affiliate(clerk, YARD, at=CUT - 1, delay=13)
    s.notify(clerk, "group", YARD, inside=False, at=NEXT + 5)  # deaffiliation-missing
    s.notice(clerk, at=END - 1, delay=4, resends=(0.5, 1.5, 3.5), status=480)  # stored, and answered on day 3

    planner = s.authorised("planner", MCVIDEO)
    s.notice(planner, YARD)
    s.notice(planner, YARD, at=CUT - 0.4, delay=2)  # area-repeat
    s.challenge(s.alert(planner, YARD, at=CUT - 0.1, position=None))  # alert-location-missing, once with its retry


def named_later(s):
    for name, named in (("visitor", CUT + 4), ("trainee", NEXT + 4)):
        user = s.user(name)
        s.now = BEGIN + 5
        s.alert(user, YARD, info={"client-id": None})  # alert-client-id-missing
        s.notify(user, "alert", TUNNEL, at=named)  # no alert is due


def identities(s):
    spare = "sip:spare-cab@ims.rail.example"
    signaller = s.authorised("signaller", by="register", associated=[spare])
    cleaner = s.authorised("cleaner")
    s.notice(signaller, YARD, at=CUT + 5, uri=spare)
    s.notice(signaller, DEPOT, at=CUT + 6, uri="sip:stranger@ims.rail.example")  # request-uri-unbound
    s.now = NEXT
    video = replace(s.user("signaller", MCVIDEO), mc_id="sip:signaller-video@mc.rail.example")
    s.authorise(video)  # binds the rest of the registration too
    s.notice(video, YARD, uri=spare)
    s.log_off(signaller, by="register")
    s.notice(cleaner, YARD, info={"request-uri": YARD})  # target-is-group


def said_once(s):
    stranger = s.user("stranger", MCVIDEO)
    for time, area in ((BEGIN + 7, YARD), (CUT + 7, DEPOT), (NEXT + 7, TUNNEL)):
        notice = s.notice(stranger, area, at=time, uri=stranger.mc_id)  # request-uri-unverified
        notice.info.replace(' xmlns="urn:3gpp:ns:mcvideoInfo:1.0"', "")  # body-dialect


def header_text(s):
    inspector = s.authorised("inspector")
    s.now = CUT + 1
    s.notice(inspector, YARD, headers=misspelt(inspector))
    s.notice(inspector, DEPOT, headers={"Accept-Contact": [MCVIDEO.accept_tag, MCPTT.accept_icsi]})
    s.notice(inspector, TUNNEL, headers={"Accept-Contact": [MCPTT.accept_tag, MCDATA.accept_icsi]})
    s.notice(inspector, SIDING, headers={"P-Asserted-Identity": None, "P-Asserted-Service": MCDATA.icsi})


def redacted(s):
    """Each way in which format 2 stores a message with a secret. Version 1 was written without this scene."""
    loader = s.user("loader")
    s.now = CUT + 2
    s.ping(loader, headers={"Authorization": "Bearer opaque"})
    packed = s.authorise(loader).info
    packed.headers["Content-Encoding"] = "gzip"
    packed.filters.append(lambda data: gzip.compress(data, mtime=0))
    s.notice(loader, YARD, uri=loader.mc_id)  # request-uri-is-mc-id
    s.authorise(s.user("apprentice")).info.replace(".ey", "&ey")  # body-malformed


SCENES = (areas_and_affiliation, alias_and_its_entity_tag, emergency, triggers_and_request_ids, pending_configuration,
          reactions_that_are_due, positions, open_requests, named_later, identities, said_once, header_text,
          redacted)


def tell() -> Story:
    story = Play()
    for scene in SCENES:
        scene(story)
    story.cuts += [BEGIN / 2, END + 0.1]
    for time in (BEGIN, END, END + 0.2, NEXT + 200):
        story.tick(time)
    return story

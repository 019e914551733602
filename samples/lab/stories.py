"""What happens in each sample. Every story has a user of its own, so that all can be analysed together."""
import itertools
import time

from network import Network, Node
from track import TUNNEL, WORKSITE, YARD, Area
from user import REPORT_PERIOD, User

CAB_RADIO = "LabCabRadio/2.4 (SIPp)"
# Longer than SIP timer F and than the default reaction timeout.
PAST_EVERY_DEADLINE = 35
SPEED = 30  # metres a second
STRIDE = SPEED * REPORT_PERIOD


def outlast_deadlines(user: User) -> None:
    """A capture covers the time up to its last frame, so end on a registration refresh."""
    time.sleep(PAST_EVERY_DEADLINE)
    user.register()


def drive(user: User, distances: range, notified: tuple[Area, ...]) -> None:
    """Reports each position in turn. The server notifies the crossings of the areas that it knows."""
    user.configure_location()
    start = time.monotonic()
    for count, (before, here) in enumerate(itertools.pairwise([distances[0], *distances]), 1):
        time.sleep(max(0, start + count * REPORT_PERIOD - time.monotonic()))
        triggers = ("periodic-emergency",) if user.in_emergency else ("periodic",)
        if YARD.contains(here) and not YARD.contains(before):
            triggers += ("enter-yard",)
        user.report(here, distances.step / REPORT_PERIOD, triggers)
        for area in notified:
            if area.contains(here) != area.contains(before):
                user.cross(area, area.contains(here), here)


def clean_day(network: Network, server: Node) -> None:
    user = User(network, server, "driver-4711", 11, CAB_RADIO)
    user.locate(2700, -SPEED)
    drive(user, range(2550, -1, -STRIDE), notified=(YARD, WORKSITE))
    user.log_off()
    outlast_deadlines(User(network, server, "dispatcher-1", 10, "LabDispatcher/5.0 (SIPp)"))


def plugtest_fault(network: Network, server: Node) -> None:
    user = User(network, server, "driver-2204", 12, CAB_RADIO)
    user.locate(1650, SPEED)
    user.notify(WORKSITE, True, target=user.mc_id)
    outlast_deadlines(user)


def silent_client(network: Network, server: Node) -> None:
    user = User(network, server, "trackworker-31", 13, "LabHandheld/1.9 (SIPp)")
    user.client.freeze()
    user.notify(WORKSITE, True, answered=False)
    # The core's other traffic goes on, and shows that the capture did not just end.
    User(network, server, "trackworker-32", 14, "LabHandheld/1.9 (SIPp)")


def mcvideo(network: Network, server: Node) -> None:
    user = User(network, server, "camera-12", 15, "LabBodyCamera/0.8 (SIPp)", service="mcvideo")
    user.cross(YARD, True, 300)
    time.sleep(20)
    user.cross(YARD, False, 1200)
    time.sleep(15)
    user.notify(WORKSITE, True, feature_tag="mcptt")
    user.react(WORKSITE, True, 1650)
    outlast_deadlines(user)


def shunting(network: Network, server: Node) -> None:
    user = User(network, server, "shunter-8", 16, "LabHandheld/1.7 (SIPp)")
    user.cross(YARD, True, 300)
    outlast_deadlines(user)
    time.sleep(2)
    user.notify(YARD, False)
    outlast_deadlines(user)


def tunnel_run(network: Network, server: Node) -> None:
    user = User(network, server, "driver-9035", 17, CAB_RADIO)
    drive(user, range(0, TUNNEL.end - STRIDE, STRIDE), notified=(YARD, WORKSITE))
    user.log_off()


STORIES = {story.__name__.replace("_", "-"): story
           for story in (clean_day, plugtest_fault, silent_client, mcvideo, shunting, tunnel_run)}
# The stories that are saved as two files, and the frame that ends the first.
SPLIT_AFTER = {"shunting": 20}

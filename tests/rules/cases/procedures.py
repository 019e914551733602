"""Correct procedures by name, for cases that hold for several. Each is called as procedure(scene, user, **bend)."""
from support import YARD

from .table import Scene


def group_notice(s, user, **bend):
    s.affiliate(user, YARD)
    return s.notify(user, "group", YARD, **bend)


def alert(s, user, **bend):
    return s.alert(user, YARD, **bend)


def affiliation(s, user, **bend):
    return s.affiliate(user, YARD, **bend)


NOTIFICATIONS = {"alert-area": Scene.notice, "group-area": group_notice}
LOCATION_ORDERS = {"configuration": Scene.configure, "request": Scene.locate}
FROM_SERVER = NOTIFICATIONS | LOCATION_ORDERS
FROM_CLIENT = {"alert": alert, "report": Scene.report, "affiliation": affiliation, "authorisation": Scene.authorise}
WAYS_TO_AUTHORISE = ("publish", "settings", "register", "third-party")

"""Whose request it is: users known only by an identity, and dispatchers who send what a server would."""
from dataclasses import replace

from support import SERVER, YARD, bodies
from support.sip import Message

from .table import On, bent, pair, single


@single()
def user_without_an_mc_id_is_listed_by_identity(s):
    driver = s.user()
    s.expect("request-refused", s.report(driver, status=403), driver.identity)


@pair("request-refused", each={"notification": lambda s, user: s.notice(user),
                               "affiliation": lambda s, user: s.affiliate(user, YARD)})
def pairing_attributes_a_clients_request(s, fault, pairing):
    pairing(s, s.user())
    return s.report(s.user(), **bent(fault, status=403))


@pair("request-refused")
def publishing_for_someone_else_leaves_the_sender_who_they_are(s, fault):
    dispatcher = s.authorised("dispatcher")
    s.affiliate(replace(dispatcher, mc_id=s.user().mc_id), YARD)
    return On(s.report(dispatcher, **bent(fault, status=403)), dispatcher.mc_id)


def _from_a_dispatcher(s, sign, content, **bend):
    """Addressed to the participating function with none of a server's headers, so that any such rule would speak."""
    driver, dispatcher = s.authorised(), s.user("dispatcher")
    parts = [bodies.Info(s.service, {"request-uri": driver.mc_id}), bodies.location(s.service, content)]
    request = Message("MESSAGE", s.service.psi, {"From": f"<{dispatcher.identity}>"}, parts)
    if sign == "preferred-service":
        request["P-Preferred-Service"] = s.service.icsi
    elif sign == "resource-list":
        request.parts.append(bodies.resource_list(driver.mc_id))
    else:
        s.authorise(dispatcher)
    return s.send(dispatcher.node, SERVER, request, **bend)


DISPATCHER_SIGNS = ("preferred-service", "resource-list", "known-sender")


@single(each=DISPATCHER_SIGNS)
def dispatchers_request_is_not_a_servers(s, sign):
    _from_a_dispatcher(s, sign, bodies.request("where"))


@single(each=DISPATCHER_SIGNS)
def dispatchers_configuration_is_not_a_servers(s, sign):
    _from_a_dispatcher(s, sign, bodies.configuration(bodies.periodic("often", 10)))


@pair("request-refused")
def dispatchers_request_is_judged_for_its_answer(s, fault):
    request = _from_a_dispatcher(s, "known-sender", bodies.request("where"), **bent(fault, status=403))
    return On(request, s.user("dispatcher").mc_id)


@pair("value-invalid")
def dispatchers_configuration_is_judged_only_for_being_readable(s, fault):
    content = bodies.configuration(bodies.distance(None, "far" if fault else 500))
    return On(_from_a_dispatcher(s, "known-sender", content), s.user("dispatcher").mc_id)

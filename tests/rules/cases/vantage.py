"""One request in many copies, and the places from which they are seen."""
import struct
from dataclasses import replace

from support import BORDER, CORE, SERVER, TUNNEL, UDP_RESENDS, YARD, Network, Tcp
from support.exchange import via_header
from support.packets import checksum, ip_packet

from .table import bent, pair, single

TRUSTED = ("P-Asserted-Identity", "P-Asserted-Service", "P-Preferred-Service")
EDGE = replace(CORE, address="192.0.2.21")
STRIPPING = replace(CORE, strips=TRUSTED)
NO_CALLED_PARTY = replace(CORE, strips=("P-Called-Party-ID",))
ICMP = 1

# The relays from the server on, and where the taps are. None is the driver's client.
VIEWS = {
    "server": ([CORE], [SERVER]),
    "core": ([CORE], [CORE]),
    "client": ([CORE], [None]),
    "between-proxies": ([CORE, EDGE], [EDGE]),
    "border": ([BORDER], [BORDER]),
    "behind-the-border": ([BORDER], [None]),
    "core-and-border": ([CORE, BORDER], [BORDER]),
    "both-ends": ([CORE, EDGE], [SERVER, None]),
    "both-ends-of-a-border": ([CORE, BORDER], [SERVER, None]),
}


def _watch(s, view):
    s.via, taps = view
    for number, node in enumerate(taps):
        s.tap(name=f"tap-{number}.pcap", at=node or s.user().node)


def _correct_shift(s):
    driver = s.authorised()
    s.configure(driver)
    s.locate(driver)
    s.affiliate(driver)
    s.notify(driver, "group", YARD)
    s.affiliate(driver, YARD)
    s.notify(driver, "alert", TUNNEL)
    s.alert(driver, TUNNEL)
    s.receipt(driver)
    s.notify(driver, "group", YARD, inside=False)
    s.affiliate(driver, TUNNEL)
    s.log_off(driver)
    s.ends_with(("group", YARD, "outside"), ("alert", TUNNEL, "inside"))


@single(each=VIEWS)
def correct_shift_seen_from(s, view):
    _watch(s, view)
    _correct_shift(s)


@single(each=VIEWS)
def faults_count_once_from(s, view):
    _watch(s, view)
    driver = s.authorised()
    s.affiliate(driver)
    s.expect("target-missing", s.notice(driver, info={"request-uri": None}))
    s.expect("ack-rejected", s.notice(driver, TUNNEL, status=486))
    s.expect("affiliation-missing", s.notify(driver, "group", YARD))
    s.expect("alert-location-missing", s.alert(driver, TUNNEL, position=None))


@pair("accept-contact-icsi")
def retransmitted_fault_counts_once(s, fault):
    bend = bent(fault, headers={"Accept-Contact": s.service.accept_tag})
    return s.notice(s.authorised(), YARD, resends=UDP_RESENDS[:3], delay=4, **bend)


@pair("area-repeat", each={"call": "Call-ID", "sequence": "CSeq", "tag": "From"})
def request_is_named_by_its(s, fault, header):
    driver = s.authorised()
    first = s.notice(driver, YARD)
    if not fault:
        return None
    name = {key: first.request[key] for key in ("Call-ID", "CSeq", "From")}
    name[header] = "2 MESSAGE" if header == "CSeq" else name[header] + "x"
    return s.notice(driver, YARD, headers=name)


@pair("service-header", each={"fragments": Network(mtu=400), "segments": Network(Tcp(segment=300))})
def finding_sits_on_the_last_of_the(s, fault, network):
    s.tap(network=network)
    return s.notice(s.authorised(), **bent(fault, headers={"P-Asserted-Service": None}))


@pair("ack-missing")
def same_packets_in_two_captures(s, fault):
    s.tap(name="a.pcap")
    s.tap(name="b.pcap", shift=0.001)
    return s.notice(s.authorised(), YARD, **bent(fault, status=None))


@single()
def same_packet_twice_is_no_retransmission(s):
    for name, shift in (("a.pcap", 0), ("b.pcap", 0.001)):
        s.tap(name=name, shift=shift, keep=lambda frame: frame.path[0] == SERVER)
    s.expect("ack-unseen", s.notice(s.user(), status=None))


@pair("asserted-identity")
def form_is_judged_nearest_the_sender(s, fault):
    return s.notice(s.authorised(), via=[STRIPPING], **bent(fault, headers={"P-Asserted-Identity": None}))


@pair("asserted-identity")
def fewest_vias_outrank_an_earlier_clock(s, fault):
    driver = s.authorised()
    s.tap(name="server.pcap", at=SERVER)
    s.tap(name="client.pcap", at=driver.node, shift=-0.02)
    return s.notice(driver, via=[CORE], **bent(fault, headers={"P-Asserted-Identity": None}))


@pair("ack-missing")
def answer_lost_on_the_way_back(s, fault):
    s.ends_with(*([] if fault else [("alert", None, "outside")]))
    return s.notice(s.authorised(), via=[CORE], **bent(fault, answer_lost_after=1, resends=UDP_RESENDS))


@pair("ack-missing")
def border_controllers_copy_never_outranks_its_original(s, fault):
    return s.notice(s.authorised(), via=[CORE, replace(BORDER, strips=TRUSTED)], **bent(fault, answer_lost_after=1))


@single()
def border_controllers_copy_has_fewer_vias_than_its_original(s):
    s.tap(at=BORDER)
    s.via = [CORE, BORDER]
    driver = s.authorised()
    s.expect("ack-missing", s.notice(driver, answer_lost_after=1))


@pair("area-repeat", each={"within-2-s": {"at": 3.5}, "from-another-address": {"sender": SERVER}})
def border_controllers_copy_comes(s, fault, difference):
    driver = s.authorised()
    s.notice(driver, YARD)
    return s.notice(driver, YARD, **{"sender": BORDER, "at": 2.5, **bent(fault, **difference)})


@pair("ack-rejected", each={"direct": [], "at-a-proxy": [CORE]})
def any_branch_of_a_fork_may_accept(s, fault, via):
    driver = s.authorised()
    s.tap(keep=lambda frame: frame.carries[0].hop >= len(frame.carries[0].exchange.via))
    s.ends_with(*([] if fault else [("alert", None, "outside")]))
    return s.notice(driver, via=via, status=480, forks=[(s.user("handheld").node, 486 if fault else 200)])


@pair("ack-not-200")
def answer_spells_the_branch_in_another_case(s, fault):
    notice = s.notice(s.authorised(), status=202 if fault else 200)
    notice.response["Via"] = notice.request["Via"].upper()
    return notice


@single()
def silent_branch_of_a_fork_does_not_matter(s):
    s.notice(s.authorised(), status=None, forks=[(s.user("handheld").node, 200)])
    s.ends_with(("alert", None, "outside"))


@single(each={
    "second-via": lambda s, user: {"headers": {"Via": [via_header(SERVER), via_header(CORE)]}},
    "called-party": lambda s, user: {"headers": {"P-Called-Party-ID": f"<{user.identity}>"}},
    "ip-literal": lambda s, user: {"uri": "sip:cab@10.99.0.1:5062", "headers": {"To": f"<{user.identity}>"}},
    "registered-contact": lambda s, user: {"uri": "sip:ue@cab.rail.example", "headers": {"To": f"<{user.identity}>"}},
})
def headers_may_have_been_stripped_given_a(s, sign):
    driver = s.authorised(by="register", headers={"Contact": "<sip:ue@cab.rail.example>"})
    s.notice(driver, **sign(s, driver)).request.update(dict.fromkeys(TRUSTED))
    s.ends_with(("alert", None, "outside"))


@single()
def request_uri_that_is_no_contact_shows_no_relay(s):
    driver = s.authorised()
    notice = s.notice(driver, uri=driver.mc_id, headers={"To": f"<{driver.identity}>", "P-Asserted-Identity": None})
    s.expect("request-uri-is-mc-id", notice)
    s.expect("asserted-identity", notice)


@single()
def relayed_alert_may_lack_its_service_header(s):
    s.tap(at=SERVER)
    s.alert(s.authorised(), YARD, via=[STRIPPING])


@single()
def relayed_request_is_still_judged_for_what_it_has(s):
    driver = s.authorised()
    s.tap(at=driver.node)
    notice = s.notice(driver, via=[CORE], headers={"Accept-Contact": s.service.accept_tag,
                                                   "P-Asserted-Identity": f"<{driver.mc_id}>",
                                                   "P-Asserted-Service": s.other_service.icsi})
    for rule in ("accept-contact-icsi", "asserted-identity", "service-header"):
        s.expect(rule, notice)


@pair("request-uri-is-mc-id")
def called_party_accuses_but_to_does_not(s, fault):
    driver = s.authorised()
    s.tap(at=driver.node)
    return s.notice(driver, uri=driver.mc_id, via=[CORE if fault else NO_CALLED_PARTY])


@pair("target-missing")
def to_tells_whose_request_it_is(s, fault):
    driver = s.authorised()
    s.tap(at=driver.node)
    return s.notice(driver, via=[NO_CALLED_PARTY], **bent(fault, info={"request-uri": None}))


@single()
def sip_quoted_in_an_icmp_error_is_no_copy(s):
    def quote(segment):
        if not segment.carries[0].attempt:
            return segment
        rest = bytes(4) + ip_packet(segment)
        port_unreachable = struct.pack("!BB", 3, 3)
        return replace(segment, source=segment.destination, destination=segment.source, protocol=ICMP,
                       payload=port_unreachable + checksum(port_unreachable + rest) + rest)

    # Taken for a retransmission after 2 s, the quote would lengthen the wait beyond the capture's end.
    s.tap(network=Network(layers=[quote]))
    s.expect("ack-missing", s.stop(s.notice(s.authorised(), status=None, resends=[2]), 40))


@single()
def sip_on_any_port(s):
    driver = replace(s.user(), node=replace(s.user().node, port=41234))
    server = replace(SERVER, port=31999)
    s.authorise(driver, receiver=server)
    s.expect("request-uri-is-mc-id", s.notice(driver, uri=driver.mc_id, sender=server))


@pair("ack-rejected", each={"at-once": 0.1, "later": 10})
def sender_tries_another_branch(s, fault, seconds):
    notice = s.notice(s.authorised(), YARD, receiver=CORE, status=503)
    branch = notice.request.copy()
    branch["Via"] = via_header(SERVER, "second")
    s.exchanges.append(replace(notice, time=notice.time + seconds, request=branch, receiver=EDGE,
                               status=503 if fault else 200))
    s.ends_with(*([] if fault else [("alert", YARD, "outside")]))
    return notice


@single(each=[-0.9, -0.1, 0.1, 0.9])
def correct_shift_with_the_clients_clock_off_by(s, seconds):
    s.via = [CORE]
    _correct_shift(s)
    s.tap(name="server.pcap", at=SERVER)
    s.tap(name="client.pcap", at=s.user().node, shift=seconds)

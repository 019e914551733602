"""What the captures cannot show: time that they do not cover, and traffic that they cannot read."""
import hashlib
from dataclasses import replace

from support import SERVER, UDP_RESENDS, YARD, Network, Tcp
from support.exchange import Transmission

from .table import bent, pair, single

ESP = 50


def _noise(size):
    return hashlib.shake_128(b"ciphertext").digest(size)


def _without(exchange, is_lost):
    return lambda frame: not any(sent.exchange is exchange and is_lost(sent, frame) for sent in frame.carries)


def in_esp(s, user):
    ping = s.ping(user)

    def seal(segment):
        if not any(sent.exchange is ping and not sent.status for sent in segment.carries):
            return segment
        return replace(segment, protocol=ESP, payload=bytes.fromhex("00001001 00000001") + _noise(400))

    s.tap(network=Network(layers=[seal]))


def in_tls(s, user):
    application_data = bytes.fromhex("17 0303 0190") + _noise(400)
    s.other_traffic.append(Transmission(s.now, replace(user.node, port=40001), replace(SERVER, port=5061),
                                        application_data))
    s.tap(network=Network(Tcp()))


def in_a_tcp_hole(s, user):
    lost = s.ping(user)
    s.ping(user)
    s.tap(network=Network(Tcp()), keep=_without(lost, lambda sent, frame: not sent.status))


def in_a_lost_fragment(s, user):
    torn = s.ping(user, headers={"Subject": "x" * 2500})
    s.tap(network=Network(mtu=2000), keep=_without(torn, lambda sent, frame: len(frame.data) < 2000))


HIDING_PLACES = {"esp": in_esp, "tls": in_tls, "tcp-hole": in_a_tcp_hole, "lost-fragment": in_a_lost_fragment}


def _entry(s, driver):
    s.affiliate(driver)
    return s.notify(driver, "group", YARD)


# Each makes a reaction due, and names the rule that speaks when none comes.
DUTIES = {
    "affiliation": (_entry, "affiliation-missing"),
    "alert": (lambda s, driver: s.notify(driver, "alert"), "alert-missing"),
    "report": (lambda s, driver: s.request_location(driver, "where"), "report-missing"),
}


@pair("undecided")
def capture_ends_before_the_answer(s, fault):
    return s.stop(s.notice(s.authorised(), **bent(fault, status=None)), 3.5)


@pair("ack-unseen")
def capture_ends_long_after_the_request(s, fault):
    return s.stop(s.notice(s.authorised(), **bent(fault, status=None)), 4.5)


@single(each={"just-short": (30.5, "ack-unseen"), "within-a-second": (31.2, "ack-missing")})
def coverage_of_the_deadline(s, variant):
    end, rule = variant
    s.expect(rule, s.stop(s.notice(s.authorised(), status=None, resends=UDP_RESENDS[:-1]), end))


@single()
def last_retransmission_covers_the_deadline(s):
    s.expect("ack-missing", s.notice(s.authorised(), status=None, resends=UDP_RESENDS))
    s.stopped = True


@single(each={"short": (4.5, [], "ack-missing"), "long": (5.5, [], "undecided"),
              "allowed": (9, ["--max-gap", 10], "ack-missing"), "forbidden": (2, ["--max-gap", 1], "undecided")})
def gap_while_an_answer_is_due(s, variant):
    seconds, s.options, rule = variant
    s.expect(rule, s.notice(s.authorised(), status=None))
    s.gap(seconds)


@single()
def overlapping_captures_cover_each_others_gaps(s):
    s.expect("ack-missing", s.notice(s.authorised(), status=None))
    s.tick(10)
    s.tick(20)
    s.tick(30)
    s.tap(name="a.pcap", cuts=[15])
    s.tap(name="b.pcap", cuts=[25], keep=lambda frame: False)


@single()
def answer_in_the_next_file(s):
    notice = s.notice(s.authorised())
    s.tap(cuts=[notice.time + notice.delay / 2])
    s.ends_with(("alert", None, "outside"))


@pair("undecided")
def answer_after_a_gap_settles_it(s, fault):
    notice = s.notice(s.authorised(), **({"status": None} if fault else {"delay": 20}))
    s.gap(10)
    return notice


@single(each=DUTIES)
def capture_ends_before_the_reaction(s, duty):
    s.expect("undecided", s.stop(duty[0](s, s.authorised()), 28.5))


@single(each=DUTIES)
def capture_ends_within_a_second_of_the_reactions_deadline(s, duty):
    make_due, rule = duty
    s.expect(rule, s.stop(make_due(s, s.authorised()), 29.5))


@pair("undecided")
def reaction_after_a_gap_settles_it(s, fault):
    driver = s.authorised()
    entry = _entry(s, driver)
    s.gap(10)
    if not fault:
        s.affiliate(driver, YARD)
    return entry


@single(each=HIDING_PLACES)
def answer_may_hide_in(s, hide):
    driver = s.authorised()
    s.expect("ack-unseen", s.notice(driver, status=None))
    hide(s, driver)


@single(each=HIDING_PLACES)
def reaction_may_hide_in(s, hide):
    driver = s.authorised()
    s.expect("undecided", _entry(s, driver))
    hide(s, driver)


@single(each=DUTIES)
def esp_hides_the(s, duty):
    driver = s.authorised()
    s.expect("undecided", duty[0](s, driver))
    in_esp(s, driver)


@single()
def retransmissions_show_that_the_sender_heard_nothing_either(s):
    driver = s.authorised()
    s.expect("ack-missing", s.notice(driver, status=None, resends=UDP_RESENDS))
    in_esp(s, driver)


@single(each=HIDING_PLACES)
def nothing_hides_in_another_peers(s, hide):
    driver, mate = s.authorised(), s.authorised("mate")
    s.expect("ack-missing", s.notice(driver, status=None))
    hide(s, mate)


@single(each=["before", "after"])
def nothing_hides_in_esp_sent(s, when):
    driver = s.authorised()
    s.expect("ack-missing", s.notice(driver, status=None, at=50))
    s.wait(10 if when == "before" else 90)
    in_esp(s, driver)


@pair("ack-unseen")
def tap_sees_only_what_the_server_sends(s, fault):
    s.tap(keep=lambda frame: not fault or frame.path[0] == SERVER)
    return s.notice(s.authorised())


@pair("ack-unseen")
def tap_sees_only_what_the_server_receives(s, fault):
    s.tap(keep=lambda frame: not fault or frame.path[1] == SERVER)
    return s.affiliate(s.user(), YARD)


@single()
def one_way_tap_still_shows_retransmissions(s):
    s.tap(keep=lambda frame: frame.path[0] == SERVER)
    s.expect("ack-missing", s.notice(s.authorised(), status=None, resends=UDP_RESENDS))


@single(each={"in-time": (20, "ack-missing"), "too-late": (40, "ack-unseen")})
def any_sip_to_the_sender_shows_a_two_way_tap(s, variant):
    time, rule = variant
    s.expect(rule, s.notice(s.user(), status=None))
    s.ping(s.user("mate"), at=time)


@single()
def retransmissions_that_stop_early_show_that_it_did(s):
    driver = s.authorised()
    s.expect("ack-unseen", s.notice(driver, status=None, resends=UDP_RESENDS[:2]))
    in_esp(s, driver)


@single(each=HIDING_PLACES)
def earlier_affiliation_may_have_hidden_in(s, hide):
    """Ciphertext from a client whose SIP is in clear before and after is other traffic."""
    driver = s.authorised()
    s.affiliate(driver)
    hide(s, driver)
    s.wait(60)
    s.expect("affiliation-missing" if hide in (in_esp, in_tls) else "affiliation-unconfirmed",
             s.notify(driver, "group", YARD))

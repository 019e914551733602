"""Bodies and capture files that are damaged, odd or hidden."""
import re
from dataclasses import replace

from support import DEPOT, TUNNEL, YARD, Network, bodies, record
from support.bodies import ENCRYPTED, Xml, element
from support.captures import write_capture
from support.sip import Part

from .table import bent, pair, single

INDICATOR = "emergency-alert-area-ind"
LEFT_THE_YARD = ("alert", YARD, "outside")


@pair("body-malformed")
def end_tag_misspelt(s, fault):
    notice = s.notice(s.authorised(), YARD)
    if fault:
        notice.info.replace("</anyExt>", "</anyext>")
    return notice


@pair("body-malformed")
def unescaped_ampersand_in_a_report(s, fault):
    report = s.report(s.authorised(), triggers=["a&b"])
    if fault:
        report.request.part("location").replace("&amp;", "&")
    return report


@single()
def no_other_rule_judges_a_malformed_request(s):
    driver = s.authorised()
    notice = s.notify(driver, "alert", YARD, uri=driver.mc_id, status=400,
                      headers={"Accept-Contact": None, "P-Asserted-Service": None})
    notice.info.replace("</anyExt>", "")
    s.expect("body-malformed", notice)


@single()
def malformed_xml_of_others_is_not_ours(s):
    s.ping(s.authorised(), parts=[Part("application/xml", "<timetable><train></timetable>")])


@pair("body-wrong-type", each={"location": lambda s: f"{s.service}-location",
                               "another-service": lambda s: s.other_service})
def info_body_labelled_as(s, fault, label):
    notice = s.notice(s.authorised(), YARD)
    if fault:
        notice.info.media_type = f"application/vnd.3gpp.{label(s)}-info+xml"
    s.ends_with(LEFT_THE_YARD)
    return notice


@pair("value-invalid")
def boolean_says_maybe(s, fault):
    s.ends_with(*([] if fault else [LEFT_THE_YARD]))
    return s.notice(s.authorised(), YARD, info={INDICATOR: "maybe" if fault else " 0 "})


@pair("value-invalid")
def coordinate_out_of_range(s, fault):
    report = s.report(s.authorised(), (0, 8))
    report.request.part("location").replace("<threebytes>0<", f"<threebytes>{2**24 if fault else 2**24 - 1}<")
    return report


def _without_namespace(part):
    part.filters.append(lambda data: re.sub(rb' xmlns="[^"]*"', b"", data))


def _without_wrapper(info):
    info.values["request-uri"] = Xml(element(f"{info.service}-request-uri", info.values["request-uri"]))


DIALECTS = {
    "no-namespace": _without_namespace,
    "no-wrapper": _without_wrapper,
    "upper-case": lambda info: info.replace(">false<", ">FALSE<"),
    "outside-anyext": lambda info: info.replace("<anyExt>", "").replace("</anyExt>", ""),
    "near-miss-type": lambda info: setattr(info, "media_type", info.media_type.replace("-info", ".info")),
    "leading-space": lambda info: info.replace("<?xml", "\r\n<?xml"),
    "trailing-nul": lambda info: info.filters.append(lambda data: data + b"\0"),
}


@pair("body-dialect", each=DIALECTS)
def read_despite(s, fault, respell):
    notice = s.notice(s.authorised(), YARD)
    if fault:
        respell(notice.info)
    s.ends_with(LEFT_THE_YARD)
    return notice


@pair("body-dialect")
def decimal_degrees(s, fault):
    report = s.report(s.authorised())
    if fault:
        report.request.part("location").filters.append(
            lambda data: re.sub(rb"(?<=<threebytes>)\d+", b"48.137", data))
    return report


@single()
def dialect_is_noted_once_for_each_sender_and_kind(s):
    driver, mate = s.authorised(), s.authorised("mate")
    notices = [s.notice(driver, YARD), s.notice(mate, TUNNEL), s.notice(driver, DEPOT)]
    for notice, kind in zip(notices, ["upper-case", "upper-case", "no-namespace"]):
        DIALECTS[kind](notice.info)
    s.expect("body-dialect", notices[0])
    s.expect("body-dialect", notices[2])
    for user in (driver, mate):
        _without_namespace(s.expect("body-dialect", s.report(user), user.mc_id).request.part("location"))


@pair("body-unreadable")
def encrypted_target(s, fault):
    s.ends_with(LEFT_THE_YARD)
    return s.notice(s.authorised(), YARD, **bent(fault, info={"request-uri": ENCRYPTED}))


@single()
def encrypted_group_is_not_missing_and_makes_nothing_due(s):
    driver = s.authorised()
    s.affiliate(driver)
    s.expect("body-unreadable", s.notify(driver, "group", info={"associated-group-id": ENCRYPTED}))
    s.ends_with()


@single()
def encrypted_alert_is_neither_faulty_nor_to_the_wrong_group(s):
    driver = s.authorised()
    s.notify(driver, "alert", YARD)
    s.expect("body-unreadable", s.alert(driver, YARD, info={"request-uri": ENCRYPTED, "client-id": ENCRYPTED}))


@single()
def headers_are_judged_despite_encrypted_values(s):
    notice = s.notice(s.authorised(), info={"request-uri": ENCRYPTED}, headers={"P-Asserted-Service": None})
    s.expect("body-unreadable", notice)
    s.expect("service-header", notice)


def _cut(s, exchange, before):
    """Records the exchange in a file of its own, with a snap length that ends its request before this text."""
    def is_its(frame):
        return frame.carries[0].exchange is exchange

    headers = 14 + 20 + 8
    s.tap(name="whole.pcap", keep=lambda frame: not is_its(frame))
    s.tap(name="cut.pcap", keep=is_its, snap=headers + exchange.request.encode().index(before.encode()))
    return exchange


@pair("body-unreadable", each={"indicator": INDICATOR, "target": "-request-uri"})
def snap_length_cuts_off_the(s, fault, before):
    notice = s.notice(s.authorised(), YARD)
    return _cut(s, notice, before) if fault else notice


@single(each={"client-id": "-client-id", "location": "<location-info"})
def cut_alert_may_have_its(s, before):
    s.expect("body-unreadable", _cut(s, s.alert(s.authorised(), YARD), before))


@pair("limit-exceeded")
def body_nested_too_deeply(s, fault):
    depth = 100 if fault else 20
    return s.notice(s.authorised(), info={"nest": Xml("<anyExt>" * depth + "</anyExt>" * depth)})


@pair("capture-damaged")
def file_ends_in_mid_packet(s, fault):
    def cut_short(folder):
        recording = record(s, folder)
        recording.path.write_bytes(recording.path.read_bytes()[:-10 if fault else None])
        return recording

    s.notice(s.authorised(), YARD)
    s.taps.append(cut_short)
    s.ends_with(LEFT_THE_YARD)


@pair("capture-damaged")
def clock_jumps_back(s, fault):
    def stepped(folder):
        frames = [replace(frame, time=frame.time - 3600) if fault and frame.time >= 1 else frame
                  for frame in Network().frames(s.transmissions())]
        return write_capture(folder / "stepped.pcap", frames)

    s.notice(s.authorised(), YARD)
    s.taps.append(stepped)
    s.ends_with(LEFT_THE_YARD)


@pair("capture-damaged")
def clocks_of_two_captures_differ(s, fault):
    s.notice(s.authorised(), YARD)
    s.tap(name="a.pcap")
    s.tap(name="b.pcap", shift=3 if fault else 0.8)
    s.ends_with(LEFT_THE_YARD)


@pair("nothing-to-check")
def only_plain_sip(s, fault):
    s.ping(s.user())
    if not fault:
        s.authorised()


@single()
def no_sip_at_all(s):
    s.expect("nothing-to-check", None)


@pair("nothing-to-check")
def mc_namespace_under_a_plain_xml_type(s, fault):
    report = bodies.location(s.service, bodies.report(None))
    s.ping(s.user(), parts=[Part("application/xml", "<timetable/>" if fault else report.content)])
    if not fault:
        s.expect("body-dialect", s.exchanges[-1], s.user().identity)

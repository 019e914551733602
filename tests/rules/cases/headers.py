"""Accept-Contact, P-Asserted-Identity and the service header."""
from support import CORE, MCDATA, YARD

from .procedures import FROM_SERVER, LOCATION_ORDERS, NOTIFICATIONS, alert
from .table import Scene, bent, pair, single

NAME_THE_SERVICE = FROM_SERVER | {"alert": alert}


def _accepting(s, *values):
    return s.notice(s.authorised(), headers={"Accept-Contact": values})


@pair("accept-contact-service-tag", each=NOTIFICATIONS)
def feature_tag_left_out(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, headers={"Accept-Contact": s.service.accept_icsi}))


@pair("accept-contact-service-tag", each=["require", "explicit"])
def feature_tag_without(s, fault, word):
    tag = s.service.accept_tag
    return _accepting(s, tag.replace(f";{word}", "") if fault else tag, s.service.accept_icsi)


@pair("accept-contact-service-tag")
def feature_tag_of_another_service(s, fault):
    return _accepting(s, (s.other_service if fault else s.service).accept_tag, s.service.accept_icsi)


@pair("accept-contact-service-tag")
def require_and_explicit_belong_to_their_own_value(s, fault):
    separator = ", *;" if fault else ";"
    return _accepting(s, f"*;+g.3gpp.{s.service}{separator}{s.service.accept_icsi[2:]}")


@single(each=LOCATION_ORDERS | {"alert": alert})
def feature_tag_is_not_needed_in(s, procedure):
    procedure(s, s.authorised(), headers={"Accept-Contact": s.service.accept_icsi})


@pair("accept-contact-icsi", each=NAME_THE_SERVICE)
def icsi_left_out(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, headers={"Accept-Contact": s.service.accept_tag}))


@pair("accept-contact-icsi", each=["require", "explicit"])
def icsi_without(s, fault, word):
    icsi = s.service.accept_icsi
    return _accepting(s, s.service.accept_tag, icsi.replace(f";{word}", "") if fault else icsi)


@pair("accept-contact-icsi", each={"unescaped": "{}", "in-a-list": "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel,{}"})
def icsi_of_another_service(s, fault, form):
    icsi = form.format((s.other_service if fault else s.service).icsi)
    return _accepting(s, s.service.accept_tag, f'*;+g.3gpp.icsi-ref="{icsi}";explicit;require')


@single(each=["sds", "fd", "ipconn"])
def only_mcdata_has_the_sub_service(s, suffix):
    notice = _accepting(s, s.service.accept_tag, s.service.accept_icsi.replace('";', f'.{suffix}";'))
    if s.service != MCDATA:
        s.expect("accept-contact-icsi", notice)


@single()
def no_accept_contact_at_all(s):
    notice = _accepting(s)
    s.expect("accept-contact-service-tag", notice)
    s.expect("accept-contact-icsi", notice)


@single()
def report_needs_none_of_these_headers(s):
    s.report(s.authorised(), headers={"Accept-Contact": None, "P-Preferred-Service": None})


@pair("asserted-identity", each=NOTIFICATIONS | {"configuration": Scene.configure})
def asserted_identity_left_out(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, headers={"P-Asserted-Identity": None}))


@pair("asserted-identity", each={"mc-id": lambda user: user.mc_id, "identity": lambda user: user.identity,
                                 "group": lambda user: YARD})
def asserted_identity_names_the(s, fault, name):
    driver = s.authorised()
    return s.notice(driver, YARD, **bent(fault, headers={"P-Asserted-Identity": f"<{name(driver)}>"}))


@pair("asserted-identity")
def configuration_that_asserts_its_target_is_no_dispatchers(s, fault):
    driver = s.authorised()
    return s.configure(driver, **bent(fault, headers={"P-Asserted-Identity": f"<{driver.identity}>"}))


@single()
def request_needs_no_asserted_identity(s):
    s.locate(s.authorised(), headers={"P-Asserted-Identity": None})


@pair("service-header", each=NAME_THE_SERVICE)
def service_header_left_out(s, fault, procedure):
    headers = {"P-Asserted-Service": None, "P-Preferred-Service": None}
    return procedure(s, s.authorised(), **bent(fault, headers=headers))


@pair("service-header", each=FROM_SERVER)
def server_asserts_another_service(s, fault, procedure):
    return procedure(s, s.authorised(), **bent(fault, headers={"P-Asserted-Service": s.other_service.icsi}))


@pair("service-header", each={"at-the-client": (), "behind-a-proxy": (CORE,)})
def client_prefers_another_service(s, fault, via):
    s.tap(keep=lambda frame: frame.carries[0].hop == len(frame.carries[0].exchange.via))
    return alert(s, s.authorised(), via=via, **bent(fault, headers={"P-Preferred-Service": s.other_service.icsi}))


@pair("service-header-spelling", each=FROM_SERVER)
def service_header_misspelt(s, fault, procedure):
    headers = {"P-Asserted-Service": None, "P-Asserted-Service-Id": s.service.icsi}
    return procedure(s, s.authorised(), **bent(fault, headers=headers))


@single()
def misspelt_header_names_another_service(s):
    headers = {"P-Asserted-Service": None, "P-Asserted-Service-Id": s.other_service.icsi}
    notice = s.notice(s.authorised(), headers=headers)
    s.expect("service-header-spelling", notice)
    s.expect("service-header", notice)

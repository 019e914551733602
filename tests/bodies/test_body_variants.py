"""However a body is written, the command concludes the same and the plugin shows the same."""
import html
import re

import pytest
from body_frames import dissect, info
from body_variants import VARIANTS
from support import YARD, Story, analyse, record
from support.sip import Part

GROUP = "sip:dépôt-süd@mc.example.org"
INFO = info(f'<mcptt-request-uri type="Normal"><mcpttURI>sip:zoë@mc.example.org</mcpttURI></mcptt-request-uri>'
            f"<mc-org>Régie</mc-org><associated-group-id>{GROUP}</associated-group-id><empty/>"
            "<anyExt><group-geo-area-ind>true</group-geo-area-ind></anyExt>")
SHOWN = {"mcx_info.uri": "sip:zoë@mc.example.org", "mcx_info.type": "Normal", "mcx_info.mc_org": "Régie",
         "mcx_info.associated_group_id": GROUP, "mcx_info.group_geo_area_ind": "true"}


def rewrite(part, variant):
    """The comment gives every body an accent, without which a wrong encoding would not be wrong."""
    xml = re.sub(r"^<\?xml.*?\?>\s*", "", part.encode().decode())
    media_type = part.media_type + (f";charset={variant.charset}" if variant.charset else "")
    return media_type, variant.write(xml + "<!--é-->")


def conclusions(folder, variant):
    story = Story()
    driver = story.user("driver")
    story.authorise(driver)
    story.affiliate(driver, YARD)
    story.notify(driver, "group", GROUP)
    story.affiliate(driver, YARD, GROUP)
    story.notify(driver, "group", GROUP, inside=False)
    story.request_location(driver, "né")
    story.report(driver, report_id="në")
    story.wait(40)
    for part in (part for exchange in story.exchanges for part in exchange.request.parts):
        if "3gpp" in part.media_type or "pidf" in part.media_type:
            part.media_type, data = rewrite(part, variant)
            part.filters.append(lambda _, data=data: data)
    result = analyse(record(story, folder))
    return result.rules, [(area["user"], area["group"], area["state"]) for area in result.of_type("area")], driver


@pytest.mark.parametrize("name", VARIANTS)
def test_the_command_concludes_the_same(name, tmp_path):
    rules, areas, driver = conclusions(tmp_path, VARIANTS[name])
    assert [rule for rule in rules if rule != "body-dialect"] == ["deaffiliation-missing", "report-missing"]
    assert ("body-dialect" in rules) == VARIANTS[name].is_dialect
    assert areas == [(driver.mc_id, GROUP, "outside")]


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    parts = [Part(*rewrite(INFO, variant)) for variant in VARIANTS.values()]
    return dict(zip(VARIANTS, dissect(tmp_path_factory.mktemp("variants"), parts)))


@pytest.mark.parametrize("name", VARIANTS)
def test_fields_hold_their_value_and_highlight_its_bytes(name, frames):
    for field, text in SHOWN.items():
        (item,) = frames[name].of(field)
        assert item.value.lower() in ({"1", "true"} if text == "true" else {text.lower()})
        assert html.unescape(item.raw.decode(VARIANTS[name].encoding)) == text
    (wrapper,) = frames[name].of("mcx_info.request_uri")
    assert wrapper.value == SHOWN["mcx_info.uri"]
    assert re.fullmatch(r"(?s)<(é:)?mcptt-request-uri .*request-uri ?>", wrapper.raw.decode(VARIANTS[name].encoding))
    (unknown,) = frames[name].of("mcx_info.unknown_element")
    assert re.fullmatch(r"<(é:)?empty ?/>", unknown.raw.decode(VARIANTS[name].encoding))

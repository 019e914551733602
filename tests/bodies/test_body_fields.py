"""What the plugin shows of a body: decoded values, what it cannot read, and what it must keep back."""
import gzip

import pytest
from body_frames import capture, dissect, info
from support import MCPTT, bodies, tshark, tshark_fields
from support.sip import Enclosed, Message, Part
from support.wireshark import readable

AREA = "<anyExt><group-geo-area-ind>true</group-geo-area-ind></anyExt>"
CENTRE = ("<longitude><threebytes>14763460</threebytes></longitude>"
          "<latitude><threebytes>10527880</threebytes></latitude>")
ARC = (f"<EllipsoidArcArea><Center>{CENTRE}</Center><Radius>100</Radius><OffsetAngle>135</OffsetAngle>"
       "<IncludedAngle>44</IncludedAngle></EllipsoidArcArea>")

# Markup in a location body, its label, and the fields that it decodes to.
DECODED = [
    (f"<CurrentCoordinate>{CENTRE}</CurrentCoordinate>", "Position: 22.951899° S, 43.210516° W",
     {"latitude": -22.951899, "longitude": -43.210516}),
    ("<altitude><twobytes>-12</twobytes></altitude>", "Altitude: -12 m", {"altitude": -12}),
    ("<horizontalaccuracy>40</horizontalaccuracy>", "Horizontal accuracy: 442.6 m (coded as 40)",
     {"horizontalaccuracy": 40, "horizontalaccuracy.metres": 442.592556}),
    ("<verticalaccuracy>20</verticalaccuracy>", "Vertical accuracy: 28.7 m (coded as 20)",
     {"verticalaccuracy.metres": 28.737740}),
    (f"<CurrentServingEcgi><Ecgi>208010{0x2F4A01B:028b}</Ecgi></CurrentServingEcgi>",
     "Serving LTE cell: MCC 208, MNC 010, cell 0x2F4A01B", {"mcc": 208, "mnc": 10, "cell_id": 0x2F4A01B}),
    (f"<CurrentServingNcgi><anyExt><Ncgi>001001{0xF00000001:036b}</Ncgi></anyExt></CurrentServingNcgi>",
     "Serving NR cell: MCC 001, MNC 001, cell 0xF00000001", {"cell_id": 0xF00000001}),
    (f'<EnterSpecificTrackingArea TriggerId="t">262010{0xBEEF:016b}</EnterSpecificTrackingArea>',
     "Enter tracking area: MCC 262, MNC 010, TAC 0xBEEF (t)", {"tac": 0xBEEF}),
    ("<ExitSpecificPlmn>234150</ExitSpecificPlmn>", "Exit PLMN: MCC 234, MNC 150", {"mcc": 234, "mnc": 150}),
    ("<CL_BearingAndSpeed><BearingAndSpeed>332C00A007FF02</BearingAndSpeed></CL_BearingAndSpeed>",
     "Bearing and speed: 300°, 160 km/h",
     {"bearing": 300, "speed": 160, "vertical_speed": -7, "speed_uncertainty": None, "vertical_speed_uncertainty": 2}),
    ("<locTimestamp>2024-03-01T00:15:30+01:00</locTimestamp>", "Time of the fix: 2024-02-29 23:15:30 UTC", {}),
    ('<PeriodicReport TriggerId="p">60</PeriodicReport>', "Periodic report: 60 s (p)", {"periodic_report": 60}),
    (f"<PolygonArea>{f'<Corner>{CENTRE}</Corner>' * 3}</PolygonArea>", "Polygon: 3 corners", {}),
    (ARC, "Arc: 500 m around 22.951899° S, 43.210516° W, from 270° through 90°",
     {"radius": 100, "radius.metres": 500, "offset_angle.degrees": 270, "included_angle.degrees": 90}),
]


def test_values_are_decoded_for_a_person(tmp_path):
    frames = dissect(tmp_path, [bodies.location(MCPTT, markup) for markup, _, _ in DECODED])
    for (_, label, numbers), items in zip(DECODED, frames):
        assert label in items.labels
        for field, number in numbers.items():
            due = [] if number is None else [pytest.approx(number, abs=1e-6)]
            assert [float(value) for value in items.values(f"mcx_loc.{field}")] == due, field


def test_the_radius_preference_changes_the_reading_only(tmp_path):
    (items,) = dissect(tmp_path, [bodies.location(MCPTT, ARC)], "-o", "mcx_loc.radius_unit:1m")
    assert (items.values("mcx_loc.radius"), items.values("mcx_loc.radius.metres")) == (["100"], ["100"])


def test_one_field_serves_all_services(tmp_path):
    services = ["mcptt", "mcvideo", "mcdata"]
    frames = dissect(tmp_path, [info(f"<{s}-client-id><{s}String>c</{s}String></{s}-client-id>", s) for s in services])
    assert [items.values("mcx_info.service") + items.values("mcx_info.client_id") for items in frames] == [
        [service, "c"] for service in services]


def test_what_cannot_be_read_is_said_and_never_matches_as_a_value(tmp_path):
    encrypted, invalid, unknown, broken = dissect(tmp_path, [
        info('<alert-ind type="Encrypted"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/></alert-ind>'),
        info("<alert-ind>maybe</alert-ind>"),
        info('<v:alert-ind xmlns:v="urn:vendor" level="3">a\tb\u202e</v:alert-ind>'),
        info("<mc-org>Rail</mc-org><alert-ind>true</oops>")])
    assert encrypted.values("mcx_info.encrypted") == ["alert-ind"] and "Emergency alert: encrypted" in encrypted.labels
    (item,) = invalid.of("mcx_info.invalid")
    assert (item.raw, item.label) == (b"maybe", "Emergency alert: maybe [invalid: not a boolean (true, false, 1 or 0)]")
    assert unknown.values("mcx_info.unknown_element") == ["alert-ind"]
    assert unknown.values("mcx_info.unknown_attribute") == ["level"]
    assert unknown.values("mcx_info.unknown_value") == ["3", r"a\x09b\u202e"]
    assert broken.values("mcx_info.mc_org") == ["Rail"] and "line 1" in broken.values("mcx_info.damage")[0]
    assert not any(items.of("mcx_info.alert_ind") for items in (encrypted, invalid, unknown, broken))


def test_a_long_label_ends_between_characters(tmp_path):
    for items in dissect(tmp_path, [info(f"<mc-org>{start}{'é' * 300}</mc-org>") for start in ("", "a")]):
        (item,) = items.of("mcx_info.mc_org")
        assert item.label.endswith("é...") and item.value.count("é") == 300


def test_a_body_cut_by_the_snap_length_shows_its_beginning(tmp_path):
    (items,) = dissect(tmp_path, [info(f"<mc-org>Rail</mc-org><floor-state>{'x' * 900}</floor-state>")], snap=900)
    assert items.values("mcx_info.mc_org") == ["Rail"] and not items.of("mcx_info.floor_state")
    assert "snap length" in items.values("mcx_info.damage")[0]


def test_a_token_shows_its_claim_and_nothing_else(story, tmp_path):
    user = story.user()
    token = bodies.token(user)
    known = info(f"<mcptt-access-token><mcpttString>{token}</mcpttString></mcptt-access-token>")
    register = Message("REGISTER", "sip:ims.example.org", {"Call-ID": "inner", "CSeq": "1 REGISTER"}, [known])
    secrets = [known, Enclosed(register), info(f"<mcptt-access-token>{token}</mcptt-access-token>"),
               info(f"<mcptt-access-token>{token}"), info(f'<bearer value="{token}">{token}</bearer>'),
               info(f"<mc-org>{token}</mc-org>"), info("<id-token>eyJ</id-token>"),
               info('<MKFC-GKTPs><GKTP xmlns="urn:3gpp:ns:mcpttGKTP:1.0">eyJ</GKTP></MKFC-GKTPs>')]
    frames = dissect(tmp_path, secrets)
    assert [items.values("mcx_info.access_token.mcptt_id") for items in frames[:3]] == [[user.mc_id]] * 3
    for items in frames:
        assert items and not [item for item in items if "eyJ" in item.value + item.label]
        # Exports copy the bytes of each field that has a value.
        assert not [item for item in items if item.value and b"eyJ" in item.raw]


def test_parts_of_a_multipart_and_a_compressed_body(tmp_path):
    zipped = Part(info("").media_type, gzip.compress(info(AREA).encode()), {"Content-Encoding": "gzip"})
    request = bodies.location(MCPTT, bodies.request("r"))
    several = Message(parts=[Part("application/sdp", "v=0\r\n"), info(AREA), request])
    decoded, multipart = dissect(tmp_path, [zipped, several])
    assert "Group geographic area: true (entered)" in decoded.labels
    assert [item.raw for item in multipart.of("mcx_info.group_geo_area_ind")] == [b"true"]
    assert [item.raw for item in multipart.of("mcx_loc.request_id")] == [b"r"]


def test_presence_is_ours_only_with_an_mc_extension(story, tmp_path):
    plain = Part("application/pidf+xml", '<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:a@b"/>')
    ours, foreign = dissect(tmp_path, [bodies.affiliations(story.user(), ["sip:g@b"], "affiliated"), plain])
    assert "Affiliation (sip:g@b, affiliated)" in ours.labels and foreign == []


def test_a_warning_has_the_meaning_of_its_service(tmp_path):
    def warned(*parts):
        return Message(headers={"Warning": '399 mc.example.org "166 text"'}, parts=parts)

    messages = [warned(info("", service)) for service in ("mcptt", "mcvideo", "mcdata")]
    voice, video, data, plain = dissect(tmp_path, [*messages, warned()])
    assert [(item.value, item.raw) for item in voice.of("mcx.warning.code")] == [("166", b"166")]
    assert voice.values("mcx.warning.meaning") == ["a constituent group is in emergency"]
    assert video.values("mcx.warning.meaning") == ["too many clients are authorised for this user"]
    assert "MCData warning 166: unknown code" in data.labels and plain == []


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_each_protocol_can_be_filtered_on_alone(passes, story, tmp_path):
    path = capture(tmp_path, [info(AREA), bodies.location(MCPTT, ARC), bodies.affiliations(story.user(), ["sip:g@b"])])
    for wanted in ("mcx_info", "mcx_info.group_geo_area_ind == 1", "mcx_loc.radius.metres > 499",
                   'mcx.pidf.group == "sip:g@b"'):
        assert len(tshark("-r", path, *passes, "-Y", wanted).stdout.splitlines()) == 1, wanted


def test_a_disabled_protocol_shows_nothing(tmp_path):
    assert dissect(tmp_path, [info(AREA)], "--disable-protocol", "mcx_info") == [[]]


def test_xml_filters_keep_working_beside_a_lua_plugin_that_takes_the_media_type(tmp_path):
    script = tmp_path / "take.lua"
    script.write_text(f'DissectorTable.get("media_type"):add("{info("").media_type}", Dissector.get("xml"))\n')
    no_service = Part("application/vnd.3gpp.location-info+xml", bodies.location(MCPTT, "<Radius>7</Radius>").encode())
    path = capture(tmp_path, [info(AREA), no_service])
    for options in ([], ["-X", f"lua_script:{readable(script)}"]):
        rows = tshark_fields(path, "xml.cdata", "mcx_info.service", "mcx_loc.radius", options=["-Y", "xml", *options])
        assert rows == [["true", "mcptt", ""], ["7", "", "7"]]

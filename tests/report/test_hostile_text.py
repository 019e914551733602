"""Text from a capture stays text in every format, and no token gets out. tests/browser/ runs the page."""
import json
import unicodedata
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from support import bodies, mcxcheck, record

from .stories import CONTROLS, FORMATS, MARKUP, SHOWN_CONTROLS, bad_day, hostile_arguments


@pytest.fixture
def output(tmp_path):
    def in_format(output_format, *options):
        return mcxcheck("--format", output_format, *hostile_arguments(tmp_path), *options).stdout

    return in_format


@pytest.mark.parametrize("options", [[], ["--user", "+15550101"], ["--user", MARKUP + CONTROLS]],
                         ids=["all", "timeline", "hostile-user"])
@pytest.mark.parametrize("output_format", FORMATS)
def test_nothing_acts_on_a_terminal(output, output_format, options):
    text = output(output_format, *options)
    assert "window.hacked" in text
    assert {character for character in text if unicodedata.category(character) in ("Cc", "Cf")} <= {"\n", "\t"}


def test_text_shows_what_it_escaped(output):
    text = output("text")
    assert f"user sip:{MARKUP}{SHOWN_CONTROLS}\\xff@mc.rail.example" in text
    assert f"{SHOWN_CONTROLS}\\xff\\x0a.pcap:" in text


def test_json_keeps_the_characters(output):
    findings = [line for line in map(json.loads, output("jsonl").splitlines()) if line["type"] == "finding"]
    assert {finding["user"] for finding in findings} == {f"sip:{MARKUP}{CONTROLS}\\xff@mc.rail.example"}
    assert MARKUP + CONTROLS in [finding["suspect"]["agent"] for finding in findings]
    assert json.loads(output("geojson"))["features"][0]["properties"]["name"] == MARKUP + CONTROLS


def test_junit_gains_no_element(output):
    root = ElementTree.fromstring(output("junit"))
    assert {element.tag for element in root.iter()} == {"testsuites", "testsuite", "testcase", "failure", "error",
                                                        "skipped", "system-out"}
    assert f"({MARKUP}{SHOWN_CONTROLS})" in "".join(root.itertext())


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data


def test_html_gains_no_element(output):
    page = Page(output("html"))
    assert (page.tags.count("script"), page.tags.count("img")) == (3, 0)
    assert not [name for name, _ in page.attributes if name.startswith("on")]
    assert f"({MARKUP}{SHOWN_CONTROLS})" in page.text


def test_html_refers_to_nothing_outside(tmp_path):
    text = mcxcheck("--format", "html", bad_day(tmp_path)).stdout
    assert {value[0] for name, value in Page(text).attributes if name in ("href", "src")} == {"#"}
    assert "default-src 'none'" in text
    for sign in ("https://", "unsafe-", "sourceMappingURL", "url(images"):
        assert sign not in text


@pytest.mark.parametrize("by", ["publish", "register", "third-party"])
@pytest.mark.parametrize("output_format", FORMATS)
def test_no_token_gets_out(story, tmp_path, output_format, by):
    """The authorisations have findings of their own, so the report shows their text."""
    driver = story.user()
    token = bodies.token(driver)
    story.authorise(driver, by, status=403, headers={"Authorization": f"Bearer {token}"})
    damaged = story.authorise(driver)
    damaged.info.replace("</mcptt-access-token>", "")
    result = mcxcheck("--format", output_format, record(story, tmp_path))
    assert result.status == 1
    for piece in token.split(".")[1:]:
        assert piece[-20:] not in result.stdout + result.stderr

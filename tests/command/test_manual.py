"""The README shows what the command really prints, and no link in the manual is dead."""
import re

import pytest

from support import mcxcheck
from support.command import SOURCE

PAGES = [SOURCE / "README.md", SOURCE / "samples" / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_readme_shows_real_output():
    example = re.search(r"```console\n\$ mcxcheck (.*?)\n(.*?)```", PAGES[0].read_text(), re.DOTALL)
    assert mcxcheck(example[1].split(), cwd=SOURCE).stdout == example[2]


def test_readme_lists_every_page():
    text = PAGES[0].read_text()
    assert [page.name for page in PAGES[2:] if f"(docs/{page.name})" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(SOURCE)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)

import pytest

from case_file.cases import Case, week
from support import record


@pytest.fixture
def case(tmp_path):
    """A case that does not exist yet, alone in its folder."""
    (tmp_path / "case").mkdir()
    return Case(tmp_path / "case" / "ticket.case")


@pytest.fixture
def days(tmp_path):
    """The three captures of cases.week()."""
    return list(record(week(), tmp_path, name="day.pcap"))

"""The files of a ring buffer, which cut through connections and even messages."""
import pytest

from support import YARD, Network, Tcp, analyse, record
from support.captures import write_capture
from transport.encapsulations import ENCAPSULATIONS


@pytest.mark.parametrize("carrier", ["tcp", "tcp-port-6000", "tcp-in-null-esp-in-gtp", "sctp-fragments", "websocket",
                                     "websocket-port-6000"])
def test_a_connection_goes_on_in_a_file_that_is_added_apart(case, story, tmp_path, carrier):
    driver = story.user()
    story.authorise(driver)
    notice = story.notify(driver, "group", YARD)
    story.affiliate(driver, YARD)
    story.wait(40)
    files = list(record(story, tmp_path, ENCAPSULATIONS[carrier], cuts=[notice.time + 0.02]))
    for path in files:
        case.news(path)
    assert case.report().records == analyse(files).records


@pytest.fixture(params=[Network(Tcp(segment=150)), Network(mtu=200), ENCAPSULATIONS["sctp-fragments"]],
                ids=["segments", "fragments", "sctp"])
def ring(request, story, tmp_path):
    """Three files of a correct story, with the answer and the reaction each split between two."""
    driver = story.user()
    story.authorise(driver)
    story.affiliate(driver)
    notice = story.notify(driver, "group", YARD)
    reaction = story.affiliate(driver, YARD)
    story.wait(40)
    whole = record(story, tmp_path, request.param)
    frames = whole.files[whole.path]
    cuts = [0, whole.frame(notice, answer=True) - 1, whole.frame(reaction) - 1, len(frames)]
    return [write_capture(tmp_path / f"ring-{number}.pcap", frames[start:end]).path
            for number, (start, end) in enumerate(zip(cuts, cuts[1:]))]


def test_a_message_split_between_files_added_apart_accuses_nobody(case, ring):
    for path in ring:
        assert case.news(path).status == 0
    assert case.report().summary["errors"] == 0


def test_naming_the_files_together_mends_a_split_message(case, ring):
    for path in ring:
        case.report(path)
    expected = analyse(ring)
    assert expected.rules == [] and len(expected.of_type("area")) == 1
    assert case.report(ring).records == expected.records
    assert case.report(ring[1]).records == expected.records


def test_naming_each_file_with_the_one_before_loses_no_message(case, ring):
    for pair in (ring[:1], ring[:2], ring[1:]):
        case.news(pair)
    result = case.report()
    assert result.rules == [] and result.of_type("area") == analyse(ring).of_type("area")

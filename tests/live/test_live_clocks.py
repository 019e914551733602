"""Two probes that saw the same packets, with different clocks."""
import pytest

from support import SERVER, YARD, analyse, record


@pytest.fixture
def probes(story, tmp_path):
    """Records a correct story at the server and, with its clock so many seconds ahead, in the cab."""
    driver = story.user()
    story.authorise(driver)
    story.notify(driver, "group", YARD)
    story.affiliate(driver, YARD)
    story.wait(60)
    return lambda ahead: (record(story, tmp_path, name="server.pcap", at=SERVER).path,
                          record(story, tmp_path, name="cab.pcap", at=driver.node, shift=ahead).path)


@pytest.mark.parametrize("ahead", [1.5, -2.5, 40])
def test_offset_is_named_and_shift_corrects_it(probes, ahead):
    server, cab = probes(ahead)
    (note,) = analyse(server, cab).findings
    assert note["rule"] == "capture-damaged"
    assert f"{abs(ahead)} s" in note["message"] and "--shift" in note["message"]
    assert analyse(server, cab, "--shift", f"{cab}={-ahead}").findings == []


def test_offset_of_under_a_second_is_no_finding(probes):
    assert analyse(probes(0.9)).findings == []


def test_offset_in_a_case_is_corrected_by_naming_the_capture_again(probes, tmp_path):
    server, cab = probes(2.5)
    case = ["--case", tmp_path / "probes.case"]
    analyse(case, server)
    assert analyse(case, "--new-only", cab).rules == ["capture-damaged"]
    analyse(case, "--shift", f"{cab}=-2.5", cab)
    result = analyse(case)
    assert (result.findings, result.summary["captures"]) == ([], 2)

"""tshark -T fields may leave the analysis out, but only when nothing can see it."""
import pytest

from plugin.views import sample
from support import tshark

NUMBERS = ["-T", "fields", "-e", "frame.number"]


@pytest.mark.parametrize("options", [
    ["-Y", 'mcx.finding == "ack-rejected"'], ["-Y", "mcx.rule.ack_rejected"], ["-Y", "mcx_loc.latitude"],
    ["-Y", "mcx_info.emergency_alert_area_ind"], ["-Y", '_ws.expert.message contains "Request-URI"'],
    ["-2", "-Y", "mcx.finding"],
], ids=" ".join)
def test_filter_selects_the_same_frames(options):
    listed = [line.split()[0] for line in tshark("-r", sample("plugtest-fault"), *options).stdout.splitlines()]
    assert listed and tshark("-r", sample("plugtest-fault"), *options, *NUMBERS).stdout.split() == listed


@pytest.mark.parametrize("statistic, text", [("mcx,findings", "ack-rejected"), ("expert", "Request-URI is")])
def test_statistic_still_gets_the_findings(statistic, text):
    assert text in tshark("-r", sample("plugtest-fault"), *NUMBERS, "-z", statistic).stdout

"""Tell a story of MC signalling, record it as captures, and give them to the command or to Wireshark.

    def test_rejected_notification(story, tmp_path):
        driver = story.user("driver")
        story.authorise(driver)
        notice = story.notify(driver, "alert", status=480)
        story.wait(40)
        recording = record(story, tmp_path)
        (finding,) = analyse(recording).findings
        assert (finding["rule"], finding["frame"]) == ("ack-rejected", recording.frame(notice))

parties     services, nodes, users and groups
story       the procedures, correct unless bent
exchange    one request with its answer, retransmissions, hops and forks: all the ways to bend a procedure
sip, bodies the messages themselves
packets     UDP, TCP, IP and link layers, and how to add others
captures    pcap and pcapng files: vantage points, splits, clocks, snap length
command     runs mcxcheck
wireshark   runs tshark and sharkd with the built plugin
"""
from .captures import Recording, record
from .command import analyse, mcxcheck
from .exchange import RADIO_RESENDS, UDP_RESENDS
from .packets import Network, Tcp
from .parties import BORDER, CORE, DEPOT, MCDATA, MCPTT, MCVIDEO, SERVER, SERVICES, TUNNEL, YARD
from .story import Story
from .wireshark import sharkd, tshark, tshark_fields

__all__ = [
    "BORDER", "CORE", "DEPOT", "MCDATA", "MCPTT", "MCVIDEO", "RADIO_RESENDS", "SERVER", "SERVICES", "TUNNEL",
    "UDP_RESENDS", "YARD", "Network", "Recording", "Story", "Tcp", "analyse", "mcxcheck", "record", "sharkd", "tshark",
    "tshark_fields",
]

"""Stock tshark confirms that the scenario library writes valid traffic, and knows where it put each message."""
import pytest

from support import BORDER, CORE, SERVICES, TUNNEL, YARD, Network, Story, Tcp, bodies, record, tshark_fields
from support.packets import RAW_IP

NETWORKS = {
    "udp.pcap": Network(),
    "fragments.pcapng": Network(mtu=576, link=RAW_IP),
    "ipv6-fragments.pcap": Network(version=6, mtu=1280),
    "tcp.pcapng": Network(Tcp(segment=700)),
    "ipv6-tcp.pcap": Network(Tcp(handshake=False), version=6),
}
CHECKSUMS = [word for layer in ("ip", "udp", "tcp") for word in ("-o", f"{layer}.check_checksum:TRUE")]
WARNING = 0x600000


def every_procedure():
    story = Story(via=[CORE, BORDER])
    for service, way in zip(SERVICES, ("publish", "register", "third-party")):
        user, mate = story.user("driver", service), story.user("mate", service)
        story.challenge(story.authorise(user, by=way, associated=["tel:+15550999"]))
        story.configure(user, bodies.cell_change("cell"), bodies.area_entry("yard", [(1, 1), (1, 2), (2, 1)]))
        story.request_location(user, "where", provisional=100)
        story.report(user, report_id="where", accuracy=20, velocity=(80, 270))
        story.notify(user, "group", YARD, via=[CORE], forks=[(mate.node, 480)])
        story.affiliate(user, YARD, TUNNEL)
        story.confirm_affiliation(user, YARD, TUNNEL)
        story.publish_alias(user, "sip:train-7@rail.example")
        story.alert(user, YARD)
        story.receipt(user)
        story.deliver_alert(mate, user, YARD)
        story.cancel_alert(user, YARD)
        story.call(user, YARD, emergency=False, within=story.call(user, YARD, emergency=True))
        story.ping(user)
        story.log_off(user, by=way)
    story.wait(5)
    return story


@pytest.mark.parametrize("name", NETWORKS)
def test_tshark_reads_every_message_where_the_recording_says(name, tmp_path):
    story = every_procedure()
    recording = record(story, tmp_path, NETWORKS[name], name=name)
    rows = tshark_fields(recording.path, "sip.CSeq", "sip.Status-Code", "_ws.expert.severity", options=CHECKSUMS,
                         plugin=False)

    assert [row for row in rows if any(int(level) >= WARNING for level in row[2].split(",") if level)] == []
    assert sum(bool(row[0]) for row in rows) == sum(sent.exchange is not None for sent in story.transmissions())
    for exchange in story.exchanges:
        assert rows[recording.frame(exchange) - 1][0].split(",")[0] == exchange.request["CSeq"]
        assert rows[recording.frame(exchange, answer=True) - 1][1] == str(exchange.status)

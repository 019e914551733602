#include "port_hint.h"

#include "wireshark/epan_extractor.h"

static const char *port_owner(const char *table, guint32 port)
{
    dissector_handle_t handle = dissector_get_uint_handle(find_dissector_table(table), port);
    return handle ? dissector_handle_get_protocol_short_name(handle) : NULL;
}

const char *mcx_port_hint(packet_info *pinfo, const McxIndexedMessage *message)
{
    /* With other ports, Wireshark stopped at a tunnel around the message. */
    if (!message || message->position != MCX_PDU_UNSHOWN || message->source_port != pinfo->srcport ||
        (pinfo->ptype != PT_UDP && pinfo->ptype != PT_TCP))
        return NULL;

    /* Wireshark tries the lower port first. */
    const char *table = pinfo->ptype == PT_UDP ? "udp.port" : "tcp.port";
    guint32 port = MIN(pinfo->srcport, pinfo->destport);
    if (!port_owner(table, port))
        port = MAX(pinfo->srcport, pinfo->destport);
    const char *owner = port_owner(table, port);
    if (!owner || g_str_equal(owner, "SIP"))
        return NULL;
    return wmem_strdup_printf(
        pinfo->pool,
        "This is SIP, but port %u goes to the %s dissector. To see its headers and bodies, "
        "choose SIP in Analyze > Decode As, or give tshark -d %s==%u,sip",
        port, owner, table, port);
}

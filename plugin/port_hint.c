#include "port_hint.h"

#include "sip/outline.h"

#include <string.h>

/* What every MC media type, feature tag and service identifier holds. */
static const char *const mc_marks[] = {"3gpp.mc", "icsi.mc"};

/* The header of the innermost UDP or TCP layer, unless SIP follows it. */
static const field_info *find_transport(proto_tree *tree)
{
    static int sip, tcp, udp;
    if (!sip) {
        sip = proto_get_id_by_filter_name("sip");
        tcp = proto_get_id_by_filter_name("tcp");
        udp = proto_get_id_by_filter_name("udp");
    }
    const field_info *transport = NULL;
    for (const proto_node *node = tree->first_child; node; node = node->next) {
        int id = node->finfo->hfinfo->id;
        if (id == sip)
            return NULL;
        if (id == udp || id == tcp)
            transport = node->finfo;
    }
    return transport;
}

static gboolean is_mc_sip(const field_info *transport)
{
    int offset = transport->start + transport->length;
    int size = transport->ds_tvb ? tvb_captured_length_remaining(transport->ds_tvb, offset) : 0;
    if (size <= 0)
        return FALSE;
    const guint8 *payload = tvb_get_ptr(transport->ds_tvb, offset, size);
    if (!g_ascii_isupper(payload[0]))
        return FALSE;

    gboolean marked = FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS(mc_marks); i++)
        marked = marked || g_strstr_len((const char *)payload, size, mc_marks[i]);
    McxOutline *outline = marked ? mcx_outline_new(payload, size, TRUE) : NULL;
    if (!outline)
        return FALSE;
    mcx_outline_free(outline);
    return TRUE;
}

static const char *port_owner(dissector_table_t table, guint32 port)
{
    dissector_handle_t handle = dissector_get_uint_handle(table, port);
    return handle ? dissector_handle_get_protocol_short_name(handle) : NULL;
}

const char *mcx_port_hint(packet_info *pinfo, proto_tree *tree)
{
    if (!tree || pinfo->flags.in_error_pkt || (pinfo->ptype != PT_UDP && pinfo->ptype != PT_TCP))
        return NULL;
    const field_info *transport = find_transport(tree);
    if (!transport || !is_mc_sip(transport))
        return NULL;

    const char *table_name = pinfo->ptype == PT_UDP ? "udp.port" : "tcp.port";
    dissector_table_t table = find_dissector_table(table_name);
    guint32 port = MIN(pinfo->srcport, pinfo->destport);
    if (!port_owner(table, port))
        port = MAX(pinfo->srcport, pinfo->destport);
    const char *owner = port_owner(table, port);
    if (!owner || strcmp(owner, "SIP") == 0)
        return NULL;
    g_autofree char *hint =
        g_strdup_printf("MC signalling on port %u went to the %s dissector and was not analysed. Choose "
                        "SIP for the port in Analyze > Decode As, or give tshark -d %s==%u,sip",
                        port, owner, table_name, port);
    return g_intern_string(hint);
}

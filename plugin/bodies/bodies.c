#include "bodies.h"

#include "body/warning.h"
#include "body_tree.h"
#include "registry.h"
#include "sip/part_index.h"

/* Kept from one message to the next, so that an exception finds nothing to leak. */
static McxBodyReader *reader;
static McxPartIndex *outline;
static GString *scratch;

static void shut_down(void)
{
    g_clear_pointer(&reader, mcx_body_reader_free);
    g_clear_pointer(&outline, mcx_part_index_free);
    g_string_free(g_steal_pointer(&scratch), TRUE);
    mcx_registry_close();
}

void mcx_bodies_register(int analysis_protocol)
{
    mcx_registry_open(analysis_protocol);
    scratch = g_string_new(NULL);
    register_shutdown_routine(shut_down);
}

static void hand_to_xml(const char *media_type)
{
    dissector_handle_t xml = find_dissector("xml");
    dissector_table_t table = find_dissector_table("media_type");
    if (xml && table && !dissector_get_string_handle(table, media_type))
        dissector_add_string("media_type", media_type, xml);
}

/* We claim no media type for ourselves, so xml.* keeps working and nobody can take our bodies away. */
void mcx_bodies_handoff(void)
{
    hand_to_xml(MCX_MEDIA_TYPE_LOCATION);
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++) {
        for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
            g_autofree char *media_type = mcx_body_type_media_type(body_type, service);
            hand_to_xml(media_type);
        }
    }
}

static tvbuff_t *add_decoded_source(tvbuff_t *message, packet_info *pinfo, const McxPart *part)
{
    const guint8 *copy = wmem_memdup(pinfo->pool, part->data, part->size);
    tvbuff_t *tvb = tvb_new_child_real_data(message, copy, (guint)part->size, (int)part->size);
    add_new_data_source(pinfo, tvb, "Decoded MC body");
    return tvb;
}

/* Returns the service that the part names. */
static McxService add_part(tvbuff_t *message, const guint8 *data, packet_info *pinfo, proto_tree *tree,
                           const McxIndexedPart *leaf)
{
    const McxDocument *document = mcx_document_read(reader, &leaf->part);
    if (!document->is_mc)
        return MCX_SERVICE_NONE;
    if (!document->body_type || !leaf->part.size ||
        !mcx_registry_is_wanted(tree, mcx_registry.body_types[document->body_type].protocol))
        return document->service;
    if (leaf->in_place)
        mcx_body_tree_add(tree, pinfo, message, (guint)(leaf->part.data - data), document, scratch);
    else
        mcx_body_tree_add(tree, pinfo, add_decoded_source(message, pinfo, &leaf->part), 0, document, scratch);
    return document->service;
}

static void add_warning(tvbuff_t *message, const guint8 *data, proto_tree *tree, McxService service)
{
    const int *fields = mcx_registry.warning_fields;
    const char *title = mcx_service_names(service)->title;
    const char *meaning = mcx_warning_meaning(service, outline->warning_code);
    int start = (int)outline->warning_offset;
    int length = (int)outline->warning_length;
    proto_item *item = proto_tree_add_none_format(tree, fields[MCX_WARNING_FIELD_HEADER], message, start,
                                                  length, "%s warning %u: %s", title, outline->warning_code,
                                                  meaning ? meaning : "unknown code");
    proto_tree *subtree = proto_item_add_subtree(item, mcx_registry.warning_subtree);

    char code[sizeof "\"999"];
    g_snprintf(code, sizeof code, "\"%03u", outline->warning_code);
    const char *quote = g_strstr_len((const char *)data + start, length, code);
    if (quote) {
        start = (int)(quote + 1 - (const char *)data);
        length = (int)strlen(code + 1);
    }
    proto_tree_add_uint(subtree, fields[MCX_WARNING_FIELD_CODE], message, start, length,
                        outline->warning_code);
    if (meaning)
        proto_item_set_generated(proto_tree_add_string(subtree, fields[MCX_WARNING_FIELD_MEANING], message,
                                                       start, length, meaning));
}

gboolean mcx_bodies_are_wanted(proto_tree *tree)
{
    return mcx_registry_is_wanted(tree, mcx_registry.body_types[MCX_BODY_INFO].protocol) ||
           mcx_registry_is_wanted(tree, mcx_registry.body_types[MCX_BODY_LOCATION].protocol) ||
           mcx_registry_is_wanted(tree, mcx_registry.analysis_protocol);
}

void mcx_bodies_dissect(tvbuff_t *message, packet_info *pinfo, proto_tree *tree, McxService service)
{
    guint size = tvb_captured_length(message);
    if (!size)
        return;
    const guint8 *data = tvb_get_ptr(message, 0, (int)size);
    g_clear_pointer(&outline, mcx_part_index_free);
    outline = mcx_part_index_new(data, size, size < tvb_reported_length(message));
    if (!outline)
        return;
    if (!reader)
        reader = mcx_body_reader_new();

    if (!service)
        service = mcx_service_first(outline->services);
    for (guint i = 0; i < outline->parts->len; i++) {
        McxService named =
            add_part(message, data, pinfo, tree, &g_array_index(outline->parts, McxIndexedPart, i));
        service = service ? service : named;
    }
    /* Outside MC signalling, three digits at the start of a warning's text mean nothing. */
    if (outline->warning_code && service)
        add_warning(message, data, tree, service);
}

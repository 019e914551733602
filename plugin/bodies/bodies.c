#include "bodies.h"

#include "body/reader.h"
#include "body/warning.h"
#include "body_tree.h"
#include "registry.h"
#include "sip/mc_headers.h"
#include "sip/mime.h"

typedef struct {
    tvbuff_t *tvb;
    McxSlice bytes;
    packet_info *pinfo;
    proto_tree *tree;
    wmem_array_t *parts; /* McxPart */
} Message;

/* Kept from one message to the next, so that an exception finds nothing to leak. */
static McxBodyReader *reader;
static GString *scratch;

static void shut_down(void)
{
    g_clear_pointer(&reader, mcx_body_reader_free);
    g_string_free(g_steal_pointer(&scratch), TRUE);
}

void mcx_bodies_register(int analysis_protocol)
{
    mcx_registry_fill(analysis_protocol);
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

/* The parts are shown after the walk, since an exception during it would leak what it has decoded. */
static void collect_part(const McxLeaf *leaf, gpointer data)
{
    const Message *message = data;
    if (!leaf->readable)
        return;
    wmem_allocator_t *pool = message->pinfo->pool;
    McxPart part = leaf->part;
    part.media_type = wmem_strdup(pool, part.media_type);
    part.charset = part.charset ? wmem_strdup(pool, part.charset) : NULL;
    if (!mcx_slice_holds(message->bytes, part.data))
        part.data = wmem_memdup(pool, part.data, part.size);
    wmem_array_append_one(message->parts, part);
}

static tvbuff_t *tvb_of(const Message *message, const McxPart *part)
{
    int size = (int)part->size;
    if (mcx_slice_holds(message->bytes, part->data))
        return tvb_new_subset_length(message->tvb, (int)((const char *)part->data - message->bytes.start),
                                     size);
    tvbuff_t *tvb = tvb_new_child_real_data(message->tvb, part->data, (guint)size, size);
    add_new_data_source(message->pinfo, tvb, "Decoded MC body");
    return tvb;
}

/* Returns the service that the part names. */
static McxService add_part(const Message *message, const McxPart *part)
{
    const McxDocument *document = mcx_body_reader_read(reader, part);
    if (!document->is_mc)
        return MCX_SERVICE_NONE;
    if (document->body_type && part->size &&
        mcx_registry_is_wanted(message->tree, mcx_registry.body_types[document->body_type].protocol))
        mcx_body_tree_add(message->tree, message->pinfo, tvb_of(message, part), document, scratch);
    return document->service;
}

static void add_warning(const Message *message, const McxHeaders *headers, McxService service)
{
    McxSlice value;
    guint code = mcx_mc_headers_warning(headers, &value);
    if (!code)
        return;
    const int *fields = mcx_registry.warning_fields;
    const char *meaning = mcx_warning_meaning(service, code);
    int start = (int)(value.start - message->bytes.start);
    int length = (int)mcx_slice_length(value);
    proto_item *item = proto_tree_add_none_format(
        message->tree, fields[MCX_WARNING_FIELD_HEADER], message->tvb, start, length, "%s warning %u: %s",
        mcx_service_names(service)->title, code, meaning ? meaning : "unknown code");
    proto_tree *subtree = proto_item_add_subtree(item, mcx_registry.warning_subtree);

    char quoted_code[sizeof "\"999"];
    g_snprintf(quoted_code, sizeof quoted_code, "\"%03u", code);
    const char *quote = g_strstr_len(value.start, length, quoted_code);
    if (quote) {
        start = (int)(quote + 1 - message->bytes.start);
        length = (int)strlen(quoted_code + 1);
    }
    proto_tree_add_uint(subtree, fields[MCX_WARNING_FIELD_CODE], message->tvb, start, length, code);
    if (meaning)
        proto_item_set_generated(proto_tree_add_string(subtree, fields[MCX_WARNING_FIELD_MEANING],
                                                       message->tvb, start, length, meaning));
}

gboolean mcx_bodies_are_wanted(proto_tree *tree)
{
    return mcx_registry_is_wanted(tree, mcx_registry.body_types[MCX_BODY_INFO].protocol) ||
           mcx_registry_is_wanted(tree, mcx_registry.body_types[MCX_BODY_LOCATION].protocol) ||
           mcx_registry_is_wanted(tree, mcx_registry.analysis_protocol);
}

void mcx_bodies_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, McxService service)
{
    guint size = tvb_captured_length(tvb);
    if (!size)
        return;
    McxSlice bytes = mcx_slice_of(tvb_get_ptr(tvb, 0, (int)size), size);
    McxSip sip;
    if (!mcx_sip_parse(&sip, bytes, size < tvb_reported_length(tvb)))
        return;
    if (!reader)
        reader = mcx_body_reader_new();
    Message message = {tvb, bytes, pinfo, tree, wmem_array_new(pinfo->pool, sizeof(McxPart))};
    mcx_mime_walk(&sip, &(McxMimeVisitor){.leaf = collect_part}, &message);

    if (!service)
        service = mcx_service_first(mcx_mc_headers_services(&sip.headers) |
                                    mcx_mc_headers_accept_contact(&sip.headers).named);
    for (guint i = 0; i < wmem_array_get_count(message.parts); i++) {
        McxService named = add_part(&message, wmem_array_index(message.parts, i));
        service = service ? service : named;
    }
    /* Outside MC signalling, three digits at the start of a warning's text mean nothing. */
    if (service)
        add_warning(&message, &sip.headers, service);
}

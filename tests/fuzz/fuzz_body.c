/* One MIME part, to McxBodyData and to what the plugin shows. The first byte picks its type, charset and cut.
 */
#include <string.h>

#include "base/list.h"
#include "body/describe.h"
#include "body/ranges.h"
#include "body/reader.h"
#include "target.h"

static const char *const media_types[] = {
    "application/vnd.3gpp.mcptt-info+xml",
    "application/vnd.3gpp.mcdata-info+xml",
    "application/vnd.3gpp.mcvideo-location-info+xml",
    MCX_MEDIA_TYPE_LOCATION,
    MCX_MEDIA_TYPE_PIDF,
    "application/vnd.3gpp.mcptt-affiliation-command+xml",
    "application/vnd.3gpp.mcptt-signed+xml",
    "text/xml",
};
static const char *const charsets[] = {NULL, "utf-8", "iso-8859-2", "shift_jis"};

static void check_data(McxBodyReader *reader, const McxPart *part)
{
    McxBodyData bodies = {0};
    mcx_body_reader_add_data(reader, part, &bodies);
    MCX_FOREACH (const McxBodyIssue, issue, bodies.issues) {
        gboolean is_error = issue->kind <= MCX_ISSUE_INVALID_VALUE;
        g_assert_false(is_error && (part->cut || !bodies.mc_count));
        g_assert_true(g_utf8_validate(issue->detail, -1, NULL));
    }
    mcx_struct_clear(&mcx_body_data_desc, &bodies);
}

/* Where no reference, comment or line end stands in a value, its bytes are its text. */
static void check_content(const McxDocument *document, const McxXmlNode *node)
{
    const char *bytes = (const char *)document->part->data + node->content.start;
    gsize length = node->content.end - node->content.start;
    if (document->utf8.converted || document->xml->has_namespace_error || !node->is_complete)
        return;
    for (gsize i = 0; i < length; i++)
        if (strchr("&<]\r\n\t", bytes[i]))
            return;
    g_assert_cmpmem(bytes, (int)length, node->text, (int)strlen(node->text));
}

static void check_display(const McxDocument *document)
{
    g_autoptr(GString) label = g_string_new(NULL);
    mcx_ranges_assign(document);
    for (const McxXmlNode *node = document->root; node < document->root + document->root->size; node++) {
        g_assert_true(node->whole.start <= node->whole.end && node->whole.end <= document->part->size);
        g_assert_true(node->content.start <= node->content.end && node->content.end <= document->part->size);
        check_content(document, node);
        mcx_describe_node(g_string_truncate(label, 0), node, 1);
        g_assert_true(g_utf8_validate(label->str, -1, NULL));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Reused as in real life, so that what one body leaves behind meets the next. */
    static McxBodyReader *reader;
    if (!reader)
        reader = mcx_body_reader_new();
    if (!size)
        return 0;
    McxPart part = {media_types[*data & 7], charsets[*data >> 3 & 3], data + 1, size - 1, *data >> 5 & 1};
    check_data(reader, &part);
    const McxDocument *document = mcx_body_reader_read(reader, &part);
    if (document->body_type && document->root)
        check_display(document);
    return 0;
}

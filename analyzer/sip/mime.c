#include "sip/mime.h"

#include "base/limit.h"
#include "sip/coding.h"
#include "sip/header_value.h"
#include "sip/multipart.h"

/* RFC 6838 allows 127 characters on each side of the slash, and RFC 2978 40 for a charset. */
enum {
    MEDIA_TYPE_SIZE = 256,
    CHARSET_SIZE = 48,
    QUOTED_NAME_LENGTH = 40,
};

typedef struct {
    const McxMimeVisitor *visitor;
    gpointer data;
    const McxSip *outermost;
    guint depth;
    guint nested_messages;
    guint parts;
    gsize budget; /* of decompressed bytes */
} Walk;

/* A body or a part. */
typedef struct {
    const McxHeaders *headers;
    McxSlice sent;
    McxContent content;
    char type[MEDIA_TYPE_SIZE];
} Entity;

static void walk_message(Walk *walk, const McxSip *sip);
static void walk_entity(Walk *walk, const McxHeaders *headers, McxSlice bytes, gboolean cut);

G_GNUC_PRINTF(4, 5)
static void report(const Walk *walk, McxIssueKind kind, const char *topic, const char *format, ...)
{
    if (!walk->visitor->issue)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *detail = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    walk->visitor->issue(kind, topic, detail, walk->data);
}

static void report_cut(const Walk *walk)
{
    const McxSip *sip = walk->outermost;
    if (sip->cut)
        report(walk, MCX_ISSUE_CUT, "cut",
               "The capture's snap length cut this message short, so what its end held was not checked.");
    else if (sip->has_length && sip->length > mcx_slice_length(sip->rest))
        report(walk, MCX_ISSUE_CUT, "cut",
               "Content-Length is %u, but only %" G_GSIZE_FORMAT
               " bytes follow the headers, so what the body's end held was not checked.",
               sip->length, mcx_slice_length(sip->rest));
    else
        report(walk, MCX_ISSUE_CUT, "cut",
               "The message, or one nested in it, ends early, so what its end held was not checked.");
}

static void copy_lower(char *out, gsize size, McxSlice text)
{
    gsize length = 0;
    for (; text.start < text.end && length < size - 1; text.start++)
        if (!mcx_is_blank(*text.start))
            out[length++] = mcx_lower(*text.start);
    out[length] = '\0';
}

static gboolean is_multipart(const char *type)
{
    return g_str_has_prefix(type, "multipart/");
}

static gboolean is_sip(const char *type)
{
    return g_str_has_prefix(type, "message/sip");
}

static gboolean could_hold_mc_body(const char *type)
{
    return !*type || strstr(type, "xml") || strstr(type, "-info") || is_multipart(type) || is_sip(type);
}

static void visit_leaf(const Walk *walk, const Entity *entity, gboolean readable)
{
    if (!walk->visitor->leaf)
        return;
    McxSlice declared =
        mcx_header_value_parameter(entity->headers->first[MCX_HEADER_CONTENT_TYPE], "charset");
    char charset[CHARSET_SIZE];
    copy_lower(charset, sizeof charset, declared);
    McxSlice bytes = readable ? entity->content.bytes : mcx_slice_of(NULL, 0);
    McxLeaf leaf = {
        .part = {entity->type, *charset ? charset : NULL, (const guint8 *)bytes.start,
                 mcx_slice_length(bytes), entity->content.cut},
        .sent = entity->sent,
        .readable = readable,
        .nested = walk->nested_messages > 0,
    };
    walk->visitor->leaf(&leaf, walk->data);
}

static void visit_head(const Walk *walk, McxSlice lines)
{
    if (walk->visitor->part_head)
        walk->visitor->part_head(lines, walk->data);
}

static void walk_part(Walk *walk, McxSlice delimiter, McxSlice part, gboolean cut)
{
    McxHeaders headers;
    mcx_headers_read(&headers, part, cut);
    visit_head(walk, (McxSlice){delimiter.start, headers.end});
    if (headers.complete)
        walk_entity(walk, &headers, mcx_slice_from(part, headers.end), cut);
}

static void walk_parts(Walk *walk, McxMultipart *multipart, gboolean cut)
{
    McxSlice delimiter = multipart->delimiter;
    for (McxSlice part; mcx_multipart_next(multipart, &part); delimiter = multipart->delimiter) {
        if (++walk->parts > MCX_MAX_MIME_PARTS) {
            report(walk, MCX_ISSUE_LIMIT, "mime-parts",
                   "The body has more than %d MIME parts, the limit. The rest were not read.",
                   MCX_MAX_MIME_PARTS);
            return;
        }
        walk_part(walk, delimiter, part, cut && !multipart->delimiter.start);
    }
    if (multipart->closed)
        visit_head(walk, multipart->delimiter);
    else if (cut)
        report_cut(walk);
    else
        report(walk, MCX_ISSUE_DIALECT, "no-closing-boundary",
               "The multipart body lacks its closing delimiter (RFC 2046 5.1.1).");
}

static void walk_multipart(Walk *walk, const Entity *entity)
{
    McxSlice boundary =
        mcx_header_value_parameter(entity->headers->first[MCX_HEADER_CONTENT_TYPE], "boundary");
    McxMultipart multipart;
    if (mcx_multipart_open(&multipart, entity->content.bytes, boundary)) {
        if (multipart.boundary.start != boundary.start && !entity->content.cut)
            report(walk, MCX_ISSUE_DIALECT, "wrong-boundary",
                   "The multipart body's delimiters do not use the boundary that Content-Type declares.");
        walk_parts(walk, &multipart, entity->content.cut);
        return;
    }
    if (entity->content.cut)
        report_cut(walk);
    else
        report(walk, MCX_ISSUE_CUT, "no-boundary",
               "The body is declared as multipart but has no delimiter line, so it was not read.");
    visit_leaf(walk, entity, FALSE);
}

static void walk_leaf(const Walk *walk, const Entity *entity)
{
    gboolean is_smime = g_str_has_suffix(entity->type, "pkcs7-mime");
    if (is_smime)
        report(walk, MCX_ISSUE_CUT, "s-mime", "The body is sealed with S/MIME, so it was not read.");
    /* The first report counts. The body's reader can name the body, but always cites the snap length. */
    gboolean may_hide_body = entity->content.cut && could_hold_mc_body(entity->type);
    if (may_hide_body && !walk->outermost->cut)
        report_cut(walk);
    visit_leaf(walk, entity, !is_smime);
    if (may_hide_body && walk->outermost->cut)
        report_cut(walk);
}

static void walk_nested_message(Walk *walk, const Entity *entity)
{
    McxSip nested;
    if (!mcx_sip_parse(&nested, entity->content.bytes, entity->content.cut)) {
        walk_leaf(walk, entity);
        return;
    }
    if (walk->visitor->message)
        walk->visitor->message(&nested, walk->data);
    walk->nested_messages++;
    walk_message(walk, &nested);
    walk->nested_messages--;
}

static void walk_container(Walk *walk, const Entity *entity)
{
    if (walk->depth == MCX_MAX_MIME_DEPTH) {
        report(walk, MCX_ISSUE_LIMIT, "mime-depth",
               "MIME parts are nested more than %d deep, the limit. The deeper ones were not read.",
               MCX_MAX_MIME_DEPTH);
        visit_leaf(walk, entity, FALSE);
        return;
    }
    walk->depth++;
    if (is_multipart(entity->type))
        walk_multipart(walk, entity);
    else
        walk_nested_message(walk, entity);
    walk->depth--;
}

static void report_coding(const Walk *walk, McxCodingResult result, McxSlice name)
{
    int length = (int)MIN(mcx_slice_length(name), QUOTED_NAME_LENGTH);
    if (result == MCX_CODING_TOO_LARGE)
        report(walk, MCX_ISSUE_LIMIT, "decompressed-size",
               "The body decompresses to more than %d bytes, the limit, so it was not read.",
               MCX_MAX_DECOMPRESSED_SIZE);
    else
        report(walk, MCX_ISSUE_CUT, "coding", "The body's encoding, %.*s, is %s, so it was not read.", length,
               name.start, result == MCX_CODING_UNKNOWN ? "not supported" : "damaged");
}

static void walk_entity(Walk *walk, const McxHeaders *headers, McxSlice bytes, gboolean cut)
{
    Entity entity;
    entity.headers = headers;
    entity.sent = bytes;
    entity.content = (McxContent){bytes, cut};
    copy_lower(entity.type, sizeof entity.type,
               mcx_header_value_without_parameters(headers->first[MCX_HEADER_CONTENT_TYPE]));

    McxCodingResult result = mcx_coding_undo(headers, &entity.content, &walk->budget);
    if (entity.content.buffer && walk->visitor->encoded)
        walk->visitor->encoded(bytes, walk->data);
    if (result != MCX_CODING_DONE) {
        if (could_hold_mc_body(entity.type))
            report_coding(walk, result, entity.content.failed_coding);
        visit_leaf(walk, &entity, FALSE);
    } else if (is_multipart(entity.type) || is_sip(entity.type)) {
        walk_container(walk, &entity);
    } else {
        walk_leaf(walk, &entity);
    }
    g_free(entity.content.buffer);
}

/* Whether the text ends with the end tag of the first element in it. */
static gboolean is_whole_xml(McxSlice text)
{
    text = mcx_slice_trim(text);
    McxSlice root = text;
    do
        root.start = mcx_slice_find(root, '<');
    while (root.start < root.end && ++root.start < root.end && !g_ascii_isalpha(*root.start));
    root.end = root.start;
    while (root.end < text.end && *root.end != '>' && !mcx_is_blank(*root.end))
        root.end++;

    gsize length = mcx_slice_length(root);
    if (!length || mcx_slice_length(text) < length + strlen("</>"))
        return FALSE;
    const char *end_tag = text.end - length - strlen("</>");
    return memcmp(end_tag, "</", 2) == 0 && memcmp(end_tag + 2, root.start, length) == 0;
}

/* Bytes beyond Content-Length are to be discarded (RFC 3261 18.3), unless they plainly finish the body. */
static gboolean surplus_is_body(const McxSip *sip, McxSlice declared)
{
    McxSlice surplus = mcx_slice_trim(mcx_slice_from(sip->rest, declared.end));
    McxSlice type = sip->headers.first[MCX_HEADER_CONTENT_TYPE];
    McxSip another;
    if (mcx_slice_is_empty(surplus) || mcx_slice_is_empty(type) || mcx_sip_parse(&another, surplus, FALSE))
        return FALSE;
    /* These find their own end. */
    if (mcx_slice_starts_with(type, "multipart/") || mcx_slice_starts_with(type, "message/sip") ||
        sip->headers.first[MCX_HEADER_CONTENT_ENCODING].start ||
        sip->headers.first[MCX_HEADER_TRANSFER_ENCODING].start)
        return TRUE;
    return surplus.end[-1] == '>' && !is_whole_xml(declared);
}

/* A wrong Content-Length must neither make a whole body look broken nor a broken one look whole. */
static McxSlice find_body(const Walk *walk, const McxSip *sip, gboolean *cut)
{
    gsize present = mcx_slice_length(sip->rest);
    *cut = sip->cut;
    if (!sip->has_length || sip->length == present || sip->cut)
        return sip->rest;
    if (sip->length < present) {
        McxSlice declared = {sip->rest.start, sip->rest.start + sip->length};
        if (!surplus_is_body(sip, declared))
            return declared;
    } else {
        *cut = !is_whole_xml(sip->rest);
    }
    report(walk, MCX_ISSUE_DIALECT, "content-length",
           "Content-Length is %u, but the body has %" G_GSIZE_FORMAT
           " bytes. A strict receiver cuts or refuses it (RFC 3261 18.3).",
           sip->length, present);
    return sip->rest;
}

static void walk_message(Walk *walk, const McxSip *sip)
{
    if (sip->headers.too_many)
        report(walk, MCX_ISSUE_LIMIT, "headers",
               "The message has more than %d headers, the limit. Not all were read.", MCX_MAX_HEADERS);
    gboolean cut;
    McxSlice body = find_body(walk, sip, &cut);
    if (!sip->headers.complete && cut)
        report_cut(walk);
    else if (cut || mcx_slice_skip_blanks(body) < body.end)
        walk_entity(walk, &sip->headers, body, cut);
}

void mcx_mime_walk(const McxSip *sip, const McxMimeVisitor *visitor, gpointer data)
{
    Walk walk = {visitor, data, sip, .budget = MCX_MAX_DECOMPRESSED_SIZE};
    walk_message(&walk, sip);
}

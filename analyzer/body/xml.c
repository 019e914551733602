#include "body/xml.h"

#include <libxml/parser.h>

#include "base/limit.h"
#include "body/markup.h"

/* A context keeps every name that it has seen, so it is replaced after this many bytes. */
#define CONTEXT_LIFETIME (1024 * 1024)
#define CHUNK_SIZE 16384
#define SHORTEST_ATTRIBUTE (sizeof " a=''" - 1)
#define OPTIONS (XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOCDATA)

/* How SAX2 lays out each attribute. */
enum {
    ATTRIBUTE_NAME,
    ATTRIBUTE_PREFIX,
    ATTRIBUTE_URI,
    ATTRIBUTE_VALUE,
    ATTRIBUTE_END,
    ATTRIBUTE_SLOTS,
};

typedef struct {
    guint node;
    guint namespace_count; /* in scope */
} OpenElement;

struct McxXmlParser {
    xmlParserCtxt *context;
    gsize context_age;

    McxSlice withheld; /* what stands before libxml2's input */
    McxSlice unread;
    McxSlice doctype;

    McxXml xml;
    McxXmlNode *nodes;
    guint node_count;
    guint node_capacity;
    guint element_count;
    OpenElement open[MCX_MAX_XML_DEPTH];
    guint depth;

    /* The nodes' texts. They take less room than their markup did, so it never has to move. */
    GString *strings;
    gsize string_start;
    gboolean in_text; /* the innermost open element has no child yet */
};

static void append_text(McxXmlParser *parser, const xmlChar *text, gsize length)
{
    GString *strings = parser->strings;
    if (strings->len + length >= strings->allocated_len)
        return;
    memcpy(strings->str + strings->len, text, length);
    strings->len += length;
}

/* What was appended since the last call. */
static const char *finish_text(McxXmlParser *parser)
{
    GString *strings = parser->strings;
    McxSlice text =
        mcx_slice_trim((McxSlice){strings->str + parser->string_start, strings->str + strings->len});
    gsize end = (gsize)(text.end - strings->str);
    if (mcx_slice_is_empty(text) || end + 1 >= strings->allocated_len) {
        strings->len = parser->string_start;
        return "";
    }
    strings->str[end] = '\0';
    parser->string_start = strings->len = end + 1;
    return text.start;
}

static void end_text(McxXmlParser *parser)
{
    if (parser->in_text)
        parser->nodes[parser->open[parser->depth - 1].node].text = finish_text(parser);
    parser->in_text = FALSE;
}

static McxXmlNode *add_node(McxXmlParser *parser, const xmlChar *name, const xmlChar *uri)
{
    if (parser->node_count == parser->node_capacity) {
        parser->node_capacity = MAX(64, 2 * parser->node_capacity);
        parser->nodes = g_renew(McxXmlNode, parser->nodes, parser->node_capacity);
    }
    static const McxXmlNode blank = {.text = "", .size = 1};
    McxXmlNode *node = &parser->nodes[parser->node_count++];
    *node = blank;
    node->name = (const char *)name;
    node->uri = uri && *uri ? (const char *)uri : NULL;
    return node;
}

static void add_attribute(McxXmlParser *parser, const xmlChar **attribute)
{
    /* Unless it may expand entities, libxml2 hands over each ampersand as a reference. */
    static const char ampersand[] = "&#38;";
    const xmlChar *at = attribute[ATTRIBUTE_VALUE];
    const xmlChar *end = attribute[ATTRIBUTE_END];
    for (const xmlChar *found; (found = memchr(at, '&', (gsize)(end - at)));) {
        append_text(parser, at, (gsize)(found + 1 - at));
        at = found + MIN((gsize)(end - found), strlen(ampersand));
    }
    append_text(parser, at, (gsize)(end - at));

    McxXmlNode *node = add_node(parser, attribute[ATTRIBUTE_NAME], attribute[ATTRIBUTE_URI]);
    node->text = finish_text(parser);
    node->is_attribute = node->is_complete = TRUE;
}

static McxXmlDamage limit_on_element(McxXmlParser *parser, guint namespace_count)
{
    if (parser->depth == MCX_MAX_XML_DEPTH)
        return MCX_XML_TOO_DEEP;
    if (++parser->element_count > MCX_MAX_XML_ELEMENTS)
        return MCX_XML_TOO_MANY_ELEMENTS;
    /* libxml2 searches them one by one for each name. */
    return namespace_count > MCX_MAX_XML_ATTRIBUTES ? MCX_XML_TOO_MANY_ATTRIBUTES : MCX_XML_WELL_FORMED;
}

static void on_start(void *data, const xmlChar *name, G_GNUC_UNUSED const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     G_GNUC_UNUSED int defaulted_count, const xmlChar **attributes)
{
    McxXmlParser *parser = data;
    guint in_scope =
        (guint)namespace_count + (parser->depth ? parser->open[parser->depth - 1].namespace_count : 0);
    if (!parser->xml.damage)
        parser->xml.damage = limit_on_element(parser, in_scope);
    if (parser->xml.damage)
        return;

    end_text(parser);
    parser->open[parser->depth++] = (OpenElement){parser->node_count, in_scope};
    add_node(parser, name, uri);
    for (int i = 0; i < attribute_count; i++)
        add_attribute(parser, attributes + i * ATTRIBUTE_SLOTS);
    for (int i = 0; i < namespace_count; i++)
        if (namespaces[2 * i + 1])
            g_ptr_array_add(parser->xml.namespaces, (gpointer)namespaces[2 * i + 1]);
    parser->in_text = TRUE;
}

static void close_element(McxXmlParser *parser, gboolean complete)
{
    end_text(parser);
    guint index = parser->open[--parser->depth].node;
    parser->nodes[index].size = parser->node_count - index;
    parser->nodes[index].is_complete = complete != FALSE;
}

static void on_end(void *data, G_GNUC_UNUSED const xmlChar *name, G_GNUC_UNUSED const xmlChar *prefix,
                   G_GNUC_UNUSED const xmlChar *uri)
{
    McxXmlParser *parser = data;
    if (!parser->xml.damage && parser->depth)
        close_element(parser, TRUE);
}

static void on_text(void *data, const xmlChar *text, int length)
{
    McxXmlParser *parser = data;
    if (parser->in_text && !parser->xml.damage)
        append_text(parser, text, (gsize)length);
}

/* libxml2 counts from the start of its own input. */
static void set_error_position(McxXmlParser *parser, const xmlError *error)
{
    guint line = 0;
    guint column = 0;
    for (const char *at = parser->withheld.start; at < parser->withheld.end; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 0 : column + 1;
    }
    parser->xml.line = line + (guint)MAX(error->line, 1);
    parser->xml.column = (error->line > 1 ? 0 : column) + (guint)MAX(error->int2, 1);
}

/* libxml2's words will not do where it quotes its own line count or the body, which may hold a token. */
static char *describe_error(const McxXmlParser *parser, const xmlError *error)
{
    const char *open = parser->depth ? parser->nodes[parser->open[parser->depth - 1].node].name : NULL;
    int code = error->code;
    if (open && code == XML_ERR_TAG_NAME_MISMATCH && error->str2)
        return g_strdup_printf("<%s> is still open at </%s>", open, error->str2);
    if (open && (code == XML_ERR_DOCUMENT_END || code == XML_ERR_TAG_NOT_FINISHED))
        return g_strdup_printf("the text ends before <%s> is closed", open);
    if (!parser->node_count && (code == XML_ERR_DOCUMENT_END || code == XML_ERR_DOCUMENT_EMPTY))
        return g_strdup("no root element is found");
    if (code == XML_ERR_HYPHEN_IN_COMMENT)
        return g_strdup("a comment holds a double hyphen");
    if (code == XML_ERR_COMMENT_NOT_FINISHED || code == XML_ERR_CDATA_NOT_FINISHED)
        return g_strdup("a comment or CDATA section does not end");
    return g_strdup(error->message ? error->message : "");
}

static void set_error_text(McxXmlParser *parser, const xmlError *error)
{
    g_autofree char *message = describe_error(parser, error);
    const char *end = NULL;
    g_utf8_validate_len(message, MIN(strcspn(message, "\n"), sizeof parser->xml.error - 1), &end);
    while (end > message && strchr(" .!", end[-1]))
        end--;
    g_strlcpy(parser->xml.error, message, (gsize)(end - message) + 1);
}

static void on_error(void *data, const xmlError *error)
{
    McxXmlParser *parser = data;
    McxXml *xml = &parser->xml;
    if (error->domain == XML_FROM_NAMESPACE && error->code == XML_NS_ERR_UNDEFINED_NAMESPACE)
        xml->has_namespace_error = TRUE;
    if (parser->xml.damage || error->level != XML_ERR_FATAL)
        return;

    if (error->code == XML_ERR_UNDECLARED_ENTITY && xml->has_doctype)
        xml->damage = MCX_XML_OWN_ENTITY;
    else
        xml->damage = error->code == XML_ERR_NAME_TOO_LONG ? MCX_XML_NAME_TOO_LONG : MCX_XML_MALFORMED;
    set_error_position(parser, error);
    set_error_text(parser, error);
}

/* A reset would forget what an oasis-xml-catalog instruction added, without freeing it. */
static void on_instruction(void *data, G_GNUC_UNUSED const xmlChar *target, G_GNUC_UNUSED const xmlChar *text)
{
    McxXmlParser *parser = data;
    parser->context_age = CONTEXT_LIFETIME + 1;
}

static void renew_context(McxXmlParser *parser)
{
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .processingInstruction = on_instruction,
        .serror = (xmlStructuredErrorFunc)on_error, /* its error is const only from libxml2 2.12 on */
    };
    g_clear_pointer(&parser->context, xmlFreeParserCtxt);
    parser->context = xmlCreatePushParserCtxt(&handler, parser, NULL, 0, NULL);
    if (!parser->context)
        g_error("libxml2 is out of memory");
    xmlCtxtUseOptions(parser->context, OPTIONS);
    parser->context_age = 0;
}

/*
 * Finds the DOCTYPE, which is then blanked. Ends the input at any other, and at a tag with so many
 * attributes that libxml2 would take quadratic time: then it returns FALSE.
 */
static gboolean prescan(McxXmlParser *parser)
{
    McxSlice rest = parser->unread;
    if (mcx_slice_length(rest) <= MCX_MAX_XML_ATTRIBUTES * SHORTEST_ATTRIBUTE &&
        mcx_slice_find(rest, '!') == rest.end)
        return TRUE;
    gboolean in_prolog = TRUE;
    for (McxMarkup markup; rest.start < rest.end; rest.start = markup.whole.end) {
        markup = mcx_markup_next(rest);
        gboolean is_doctype = markup.kind == MCX_MARKUP_DOCTYPE;
        if (markup.value_count > MCX_MAX_XML_ATTRIBUTES || (is_doctype && !in_prolog)) {
            /* With its '<' left in, what went before cannot pass for a whole document. */
            parser->unread.end = markup.whole.start + 1;
            return is_doctype;
        }
        if (is_doctype) {
            parser->doctype = markup.whole;
            parser->xml.has_doctype = TRUE;
        }
        in_prolog = in_prolog && markup.kind < MCX_MARKUP_DOCTYPE;
    }
    return TRUE;
}

/* libxml2 would spend a tenth of its time on it. */
static const char *past_usual_declaration(McxSlice content)
{
    if (!mcx_markup_starts_with(content, MCX_USUAL_DECLARATION))
        return content.start;
    McxSlice rest = mcx_slice_trim(mcx_slice_from(content, content.start + strlen(MCX_USUAL_DECLARATION)));
    return mcx_markup_starts_with(rest, "<?") ? content.start : rest.start;
}

static void begin(McxXmlParser *parser, McxSlice text)
{
    /* Before libxml2 2.10, a reset keeps the namespaces of a document that broke off. */
    if (!parser->context || parser->context_age > CONTEXT_LIFETIME || parser->xml.damage)
        renew_context(parser);
    if (xmlCtxtResetPush(parser->context, NULL, 0, NULL, NULL) != 0)
        g_error("libxml2 is out of memory");
    parser->context_age += mcx_slice_length(text);

    g_ptr_array_set_size(parser->xml.namespaces, 0);
    parser->xml = (McxXml){.namespaces = parser->xml.namespaces};
    parser->node_count = parser->element_count = 0;
    g_string_set_size(parser->strings, mcx_slice_length(text) + 1);
    parser->strings->len = parser->string_start = 0;

    McxSlice content = mcx_slice_trim(text);
    parser->xml.has_space_before_declaration =
        content.start > text.start && mcx_markup_starts_with(content, "<?xml");
    parser->withheld = (McxSlice){text.start, past_usual_declaration(content)};
    parser->unread = mcx_slice_from(text, parser->withheld.end);
}

/*
 * The push interface is the quickest for short documents. Withholding input also stops libxml2 without the
 * hazards of xmlStopParser in an error handler.
 */
static void push(McxXmlParser *parser, McxSlice text, gboolean is_last)
{
    while (!parser->xml.damage) {
        const char *chunk = text.start;
        text.start += MIN(mcx_slice_length(text), CHUNK_SIZE);
        xmlParseChunk(parser->context, chunk, (int)(text.start - chunk), is_last && mcx_slice_is_empty(text));
        if (mcx_slice_is_empty(text))
            return;
    }
}

/* White space stands in for the DOCTYPE, so that lines and columns still count right. */
static void push_prolog(McxXmlParser *parser)
{
    gsize size = (gsize)(parser->doctype.end - parser->unread.start);
    g_autofree char *prolog = g_memdup2(parser->unread.start, size);
    for (gsize at = size - mcx_slice_length(parser->doctype); at < size; at++)
        prolog[at] = prolog[at] == '\n' ? '\n' : ' ';
    push(parser, mcx_slice_of(prolog, size), FALSE);
    parser->unread.start = parser->doctype.end;
}

const McxXml *mcx_xml_parse(McxXmlParser *parser, McxSlice text)
{
    begin(parser, text);
    gboolean within_limit = prescan(parser);
    if (parser->xml.has_doctype)
        push_prolog(parser);
    push(parser, parser->unread, TRUE);

    McxXml *xml = &parser->xml;
    if (!within_limit && xml->damage <= MCX_XML_MALFORMED)
        xml->damage = MCX_XML_TOO_MANY_ATTRIBUTES;
    while (parser->depth)
        close_element(parser, FALSE);
    xml->root = parser->node_count ? parser->nodes : NULL;
    return xml;
}

McxXmlParser *mcx_xml_parser_new(void)
{
    xmlInitParser();
    McxXmlParser *parser = g_new0(McxXmlParser, 1);
    parser->xml.namespaces = g_ptr_array_new();
    parser->strings = g_string_new(NULL);
    return parser;
}

void mcx_xml_parser_free(McxXmlParser *parser)
{
    g_clear_pointer(&parser->context, xmlFreeParserCtxt);
    g_ptr_array_unref(parser->xml.namespaces);
    g_string_free(parser->strings, TRUE);
    g_free(parser->nodes);
    g_free(parser);
}

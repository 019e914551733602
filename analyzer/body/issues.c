#include "body/issues.h"

#include "base/limit.h"
#include "base/token.h"
#include "body/value.h"

#define MAX_QUOTE_LENGTH 80
#define MAX_NAMES 6

/* Returned by value, so that a call can stand among printf arguments. */
typedef struct {
    char text[MAX_QUOTE_LENGTH + sizeof "..."];
} ShortText;

static ShortText quoted(const char *text)
{
    ShortText result;
    if (mcx_token_is_in(text))
        text = "(an access token)";
    const char *end = NULL;
    g_utf8_validate_len(text, MIN(strlen(text), MAX_QUOTE_LENGTH), &end);
    g_snprintf(result.text, sizeof result.text, "%.*s%s", (int)(end - text), text, *end ? "..." : "");
    return result;
}

static ShortText value_of(const McxXmlNode *node)
{
    return quoted(node->is_secret ? "(secret)" : node->value_node->text);
}

static ShortText name_of(const McxXmlNode *node)
{
    ShortText result;
    g_snprintf(result.text, sizeof result.text, node->is_attribute ? "attribute %s" : "<%s>",
               quoted(node->name).text);
    return result;
}

/* "MCPTT info body" */
static ShortText title_of(const McxDocument *document)
{
    ShortText result;
    g_snprintf(result.text, sizeof result.text, "%s %s body", mcx_service_names(document->service)->title,
               mcx_body_type_names(document->body_type)->title);
    return result;
}

static const struct {
    const char *topic;
    const char *format;
    int limit;
} limits[] = {
    [MCX_XML_TOO_DEEP] = {"xml-depth", "nests elements deeper than the limit of %d", MCX_MAX_XML_DEPTH},
    [MCX_XML_TOO_MANY_ELEMENTS] = {"xml-elements", "has more elements than the limit of %d",
                                   MCX_MAX_XML_ELEMENTS},
    [MCX_XML_TOO_MANY_ATTRIBUTES] = {"xml-attributes",
                                     "has an element with more attributes or namespaces than the limit of %d",
                                     MCX_MAX_XML_ATTRIBUTES},
    [MCX_XML_NAME_TOO_LONG] = {"xml-name", "has a name longer than the XML parser's limit of %d bytes",
                               50000},
    [MCX_XML_OWN_ENTITY] = {"xml-entity", "uses an entity from its DOCTYPE, and those are never expanded"},
    [MCX_XML_TOO_LARGE] = {"body-size"},
};

static char *describe_malformed(const McxDocument *document)
{
    const McxXml *xml = document->xml;
    gboolean unfinished = !document->root || !document->root->is_complete;
    const char *cause = mcx_token_is_in(xml->error) ? "an access token stands in its markup" : xml->error;
    return g_strdup_printf("The %s is not well-formed XML at line %u, column %u: %s.%s A conforming receiver "
                           "cannot read it.",
                           title_of(document).text, xml->line, xml->column, cause,
                           document->utf8.ends_at_nul && unfinished ? " A NUL byte ends its text early."
                                                                    : "");
}

char *mcx_issues_describe_damage(const McxDocument *document)
{
    if (document->damage == MCX_XML_CUT)
        return g_strdup_printf("The capture holds only the first %" G_GSIZE_FORMAT " bytes of the %s, so the "
                               "rest cannot be checked. Capture with a larger snap length.",
                               document->part->size, title_of(document).text);
    if (document->damage == MCX_XML_TOO_LARGE)
        return g_strdup_printf("The %s has %" G_GSIZE_FORMAT " bytes, more than the limit of %d. It was not "
                               "checked.",
                               title_of(document).text, document->part->size, MCX_MAX_BODY_SIZE);
    if (document->damage == MCX_XML_MALFORMED)
        return describe_malformed(document);
    g_autofree char *excess =
        g_strdup_printf(limits[document->damage].format, limits[document->damage].limit);
    return g_strdup_printf("The %s %s. The rest of it was not checked.", title_of(document).text, excess);
}

static const char *innermost_unfinished(const McxDocument *document)
{
    const char *name = NULL;
    for (guint i = 0; document->root && i < document->root->size; i++)
        if (!document->root[i].is_complete && document->root[i].def)
            name = document->root[i].name;
    return name;
}

static void add_damage(const McxDocument *document, McxBodyData *bodies)
{
    g_autofree char *detail = mcx_issues_describe_damage(document);
    McxService service = document->service;
    if (document->damage == MCX_XML_CUT)
        mcx_body_data_add_issue(bodies, MCX_ISSUE_CUT, service, "cut", NULL, "%s", detail);
    else if (document->damage == MCX_XML_MALFORMED)
        mcx_body_data_add_issue(bodies, MCX_ISSUE_MALFORMED, service, "xml", innermost_unfinished(document),
                                "%s", detail);
    else
        mcx_body_data_add_issue(bodies, MCX_ISSUE_LIMIT, service, limits[document->damage].topic, NULL, "%s",
                                detail);
}

/* The detail goes on from "The MCPTT info body ". */
G_GNUC_PRINTF(5, 6)
static void add_dialect(const McxDocument *document, McxBodyData *bodies, const char *topic,
                        const McxXmlNode *node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *rest = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    mcx_body_data_add_issue(bodies, MCX_ISSUE_DIALECT, document->service, topic, node ? node->name : NULL,
                            "The %s %s.", title_of(document).text, rest);
}

static void add_unknown_root(const McxDocument *document, McxBodyData *bodies)
{
    const McxXmlNode *root = document->root;
    if (strcmp(root->name, "EncryptedData") == 0) {
        mcx_body_data_add_issue(bodies, MCX_ISSUE_ENCRYPTED, document->service, "encrypted", root->name,
                                "The whole %s is encrypted, so it cannot be checked.",
                                title_of(document).text);
        return;
    }
    g_autofree char *expected =
        mcx_element_name(mcx_body_type_names(document->body_type)->defs, document->service);
    if (!document->part->cut)
        mcx_body_data_add_issue(
            bodies, MCX_ISSUE_WRONG_TYPE, document->service, "root", NULL,
            "The body is sent as %s, but its root element is %s, not <%s>. A receiver finds "
            "nothing that it can use in it.",
            quoted(document->part->media_type).text, name_of(root).text, expected);
}

static void add_media_type(const McxDocument *document, McxBodyData *bodies)
{
    const McxMedia *media = &document->media;
    gboolean same_type = media->body_type == document->body_type;
    gboolean names_no_service = same_type && media->body_type == MCX_BODY_LOCATION && !media->service;
    if (same_type && (media->service == document->service || !media->service) &&
        (!names_no_service || document->service == MCX_SERVICE_MCDATA))
        return;

    g_autofree char *expected = mcx_body_type_media_type(document->body_type, document->service);
    const char *sent = document->part->media_type;
    if (names_no_service || (!media->body_type && !media->is_resource_list))
        add_dialect(document, bodies, "media-type", NULL, "is sent %s%s, not as %s",
                    *sent ? "as " : "with no media type", quoted(sent).text, expected);
    else if (!document->part->cut)
        mcx_body_data_add_issue(
            bodies, MCX_ISSUE_WRONG_TYPE, document->service, "root", document->root->name,
            "The body is sent as %s, but its root element %s belongs to %s. A receiver that "
            "goes by the type will not understand it.",
            sent, name_of(document->root).text, expected);
}

static void add_namespace(const McxDocument *document, McxBodyData *bodies)
{
    const McxNamespace *namespace = &document->namespace;
    if (namespace->is_exact && namespace->body_type == document->body_type &&
        (!namespace->service || namespace->service == document->service))
        return;
    g_autofree char *expected = mcx_body_type_namespace(document->body_type, document->service);
    const McxXmlNode *root = document->root;
    if (root->uri)
        add_dialect(document, bodies, "wrong-namespace", root, "is in the namespace %s, not in %s",
                    quoted(root->uri).text, expected);
    else
        add_dialect(document, bodies, "no-namespace", root, "has no namespace; the schema's is %s", expected);
}

static void add_syntax(const McxDocument *document, McxBodyData *bodies)
{
    const McxUtf8Text *utf8 = &document->utf8;
    const McxXml *xml = document->xml;
    if (utf8->mislabelled)
        add_dialect(document, bodies, "encoding", NULL,
                    "is not in %s, as it claims to be, and a strict parser may refuse it. It was read as %s",
                    *utf8->label ? utf8->label : "UTF-8", utf8->encoding);
    if (xml->has_space_before_declaration)
        add_dialect(document, bodies, "leading-space", NULL,
                    "has white space before its XML declaration, which a strict parser refuses");
    if (utf8->ends_at_nul)
        add_dialect(document, bodies, "trailing-nul", NULL,
                    "has a NUL byte after its root element, which a strict parser refuses");
    if (xml->has_namespace_error)
        add_dialect(document, bodies, "undeclared-prefix", NULL,
                    "uses a namespace prefix that it does not declare, which a strict parser refuses");
    if (xml->has_doctype)
        add_dialect(document, bodies, "doctype", NULL, "has a DOCTYPE, which was passed over");
}

/* Each format takes the node's name, then its value. */
static const struct {
    const char *topic;
    const char *format;
} deviations[MCX_DEVIATION_COUNT] = {
    [MCX_DEVIATION_NAME] = {"name", "has %s, which is not how the schema spells that name"},
    [MCX_DEVIATION_SERVICE_NAME] = {"service-name",
                                    "has %s, which is another service's name for that element"},
    [MCX_DEVIATION_UNQUALIFIED] = {"unqualified", "has %s outside the namespace of its root"},
    [MCX_DEVIATION_OUTSIDE_EXTENSION] = {"outside-anyext",
                                         "has %s outside <anyExt>, where the schema puts it"},
    [MCX_DEVIATION_NO_WRAPPER] = {"no-wrapper",
                                  "gives the value of %s as plain text; the schema puts it in a "
                                  "child element"},
    [MCX_DEVIATION_WRAPPER] = {"wrapper",
                               "gives the value of %s in a child element that the schema does not have "
                               "there"},
    [MCX_DEVIATION_CASE] = {"letter-case",
                            "gives %s as \"%s\", in a letter case that the schema does not allow"},
    [MCX_DEVIATION_DEGREES] = {"decimal-degrees", "gives %s in degrees (%s), not coded as in TS 23.032"},
    [MCX_DEVIATION_FRACTION] = {"fraction", "gives %s as %s where the schema has a whole number"},
    [MCX_DEVIATION_EMPTY] = {"empty-value", "leaves %s empty where the schema has a value"},
    [MCX_DEVIATION_UNDECODED] = {"value-form", "gives %s as \"%s\", a form that could not be decoded"},
};

static void add_deviations(const McxDocument *document, McxBodyData *bodies)
{
    guint left = document->deviations;
    for (const McxXmlNode *node = document->root; left; node++) {
        guint found = node->is_unknown ? 0 : node->deviations & left;
        left &= ~found;
        for (McxDeviation deviation = 0; found >> deviation; deviation++)
            if (found & MCX_DEVIATION_BIT(deviation))
                add_dialect(document, bodies, deviations[deviation].topic, node, deviations[deviation].format,
                            name_of(node).text, value_of(node).text);
    }
}

/* There must be one at or after `node`. */
static const McxXmlNode *next_in_state(const McxXmlNode *node, McxValueState state)
{
    while (node->state != state || node->is_unknown)
        node++;
    return node;
}

static void add_invalid(const McxDocument *document, McxBodyData *bodies)
{
    const McxXmlNode *node = next_in_state(document->root, MCX_VALUE_INVALID);
    g_autofree char *expected = mcx_value_expected(node->def);
    guint others = document->invalid_count - 1;
    g_autofree char *more = others ? g_strdup_printf(", nor on %u more invalid value%s in this body", others,
                                                     others > 1 ? "s" : "")
                                   : g_strdup("");
    mcx_body_data_add_issue(bodies, MCX_ISSUE_INVALID_VALUE, document->service, "value", node->name,
                            "The %s gives %s as \"%s\", which is not %s. A receiver cannot act on it%s.",
                            title_of(document).text, name_of(node).text, value_of(node).text, expected, more);
}

static void add_encrypted(const McxDocument *document, McxBodyData *bodies)
{
    const McxXmlNode *first = next_in_state(document->root, MCX_VALUE_ENCRYPTED);
    g_autoptr(GString) names = g_string_new(name_of(first).text);
    const McxXmlNode *node = first;
    guint listed = 1;
    for (guint i = 1; i < document->encrypted_count && listed <= MAX_NAMES; i++) {
        node = next_in_state(node + 1, MCX_VALUE_ENCRYPTED);
        ShortText name = name_of(node);
        if (!strstr(names->str, name.text))
            g_string_append_printf(names, ", %s", listed++ < MAX_NAMES ? name.text : "and more");
    }
    mcx_body_data_add_issue(bodies, MCX_ISSUE_ENCRYPTED, document->service, "encrypted", first->name,
                            "The %s has encrypted values (%s). Checks that need them were left out.",
                            title_of(document).text, names->str);
}

void mcx_issues_add(const McxDocument *document, McxBodyData *bodies)
{
    if (document->damage) {
        add_damage(document, bodies);
        return;
    }
    if (!mcx_document_has_known_root(document)) {
        if (document->root)
            add_unknown_root(document, bodies);
        return;
    }
    add_media_type(document, bodies);
    add_namespace(document, bodies);
    add_syntax(document, bodies);
    add_deviations(document, bodies);
    const McxXmlNode *skipped = document->skipped;
    if (skipped)
        add_dialect(document, bodies, "passed-over", skipped, "has %s %s, where it was not read",
                    name_of(skipped).text,
                    skipped->def ? "inside an unknown element" : "in a foreign namespace");
    if (document->invalid_count && !document->part->cut)
        add_invalid(document, bodies);
    if (document->encrypted_count)
        add_encrypted(document, bodies);
}

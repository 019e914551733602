#include "body/document.h"

#include "base/limit.h"
#include "base/list.h"
#include "body/markup.h"

/* Of a body that is too large, enough to tell what it is. */
#define SAMPLE_SIZE 4096

struct McxBodyReader {
    McxXmlParser *parser;
    McxElementIndex *indexes[MCX_BODY_COUNT];
    McxDocument document;
};

McxBodyReader *mcx_body_reader_new(void)
{
    McxBodyReader *reader = g_new0(McxBodyReader, 1);
    reader->parser = mcx_xml_parser_new();
    for (McxBodyType family = MCX_BODY_INFO; family < MCX_BODY_COUNT; family++)
        reader->indexes[family] = mcx_element_index_new(mcx_body_type_names(family)->rows);
    return reader;
}

void mcx_body_reader_free(McxBodyReader *reader)
{
    if (!reader)
        return;
    mcx_utf8_text_clear(&reader->document.source);
    for (McxBodyType family = MCX_BODY_INFO; family < MCX_BODY_COUNT; family++)
        mcx_element_index_free(reader->indexes[family]);
    mcx_xml_parser_free(reader->parser);
    g_free(reader);
}

static const McxElementMatch *find_root(const McxBodyReader *reader, McxBodyType family, const char *name)
{
    const McxElementMatch *match = mcx_element_index_find(reader->indexes[family], name);
    if (!match)
        match = mcx_element_index_find_similar(reader->indexes[family], name);
    return match && match->row->role == MCX_ROLE_ROOT ? match : NULL;
}

/* Under a type that is not MC, only the namespace can make a root ours: SEAL has a location-info too. */
static gboolean may_be_of(const McxDocument *document, McxBodyType family)
{
    return family == document->media.family || family == document->namespace.family ||
           (document->media.is_mc && document->media.family && !document->root->uri);
}

static void identify_by_root(const McxBodyReader *reader, McxDocument *document)
{
    document->namespace = mcx_namespace_of(document->root->uri);
    for (McxBodyType family = MCX_BODY_INFO; family < MCX_BODY_COUNT; family++) {
        const McxElementMatch *match =
            may_be_of(document, family) ? find_root(reader, family, document->root->name) : NULL;
        if (!match)
            continue;
        document->family = family;
        document->is_mc |= document->namespace.is_mc;
        if (match->service)
            document->service = match->service;
        else if (document->namespace.service)
            document->service = document->namespace.service;
        return;
    }
}

static void identify_presence(McxDocument *document)
{
    MCX_FOREACH (const char, uri, document->xml->namespaces) {
        McxNamespace namespace = mcx_namespace_of(uri);
        if (namespace.family != MCX_BODY_PRESENCE || !namespace.is_mc)
            continue;
        document->is_mc = TRUE;
        document->declares_alias |= namespace.is_alias;
        document->declares_affiliation |= !namespace.is_alias;
        if (!document->service)
            document->service = namespace.service;
    }
}

/* Some stacks declare the namespaces of all three services and use one. */
static void identify_presence_by_use(McxDocument *document)
{
    for (const McxXmlNode *node = document->root; node < document->root + document->root->size; node++) {
        McxElementRole role = mcx_xml_node_role(node);
        if (role != MCX_ROLE_AFFILIATION && role != MCX_ROLE_ALIAS && role != MCX_ROLE_AFFILIATION_MARK &&
            role != MCX_ROLE_ALIAS_MARK)
            continue;
        McxService service = mcx_namespace_of(node->uri).service;
        document->service = service ? service : document->service;
        document->is_mc = TRUE;
        return;
    }
}

static McxDamage damage_of(const McxDocument *document, gboolean too_large)
{
    if (too_large)
        return MCX_DAMAGE_TOO_LARGE;
    gboolean whole = document->root && document->root->is_complete;
    McxXmlOutcome outcome = document->xml->outcome;
    if (document->part->cut && outcome <= MCX_XML_MALFORMED)
        return whole ? MCX_DAMAGE_NONE : MCX_DAMAGE_CUT;
    return outcome == MCX_XML_WELL_FORMED ? MCX_DAMAGE_NONE : MCX_DAMAGE_XML;
}

/* Spares the parser the many XML bodies that cannot be ours. */
static gboolean may_be_ours(const McxDocument *document)
{
    McxRange all = {0, document->source.size};
    return document->media.family || mcx_markup_find(document->source.text, all, "3gpp:ns:") < all.end;
}

/* SIP lets a message state a type and carry nothing. */
static gboolean is_empty(const McxDocument *document)
{
    McxRange content = mcx_markup_trim(document->source.text, (McxRange){0, document->source.size});
    return content.start == content.end && !document->part->cut &&
           document->part->size <= document->source.size + document->source.skipped + 1;
}

static void parse(McxBodyReader *reader, McxDocument *document)
{
    document->xml = mcx_xml_parse(reader->parser, document->source.text, document->source.size);
    document->root = document->xml->root;
    if (!document->root)
        return;
    identify_by_root(reader, document);
    if (!document->family)
        return;
    if (document->family == MCX_BODY_PRESENCE)
        identify_presence(document);
    document->binding =
        mcx_bind(document->root, reader->indexes[document->family], document->family, document->service);
    if (document->family == MCX_BODY_PRESENCE)
        identify_presence_by_use(document);
}

const McxDocument *mcx_document_read(McxBodyReader *reader, const McxPart *part)
{
    McxDocument *document = &reader->document;
    mcx_utf8_text_clear(&document->source);
    McxMedia media = mcx_media_of(part->media_type);
    *document =
        (McxDocument){part, media, .is_mc = media.is_mc, .family = media.family, .service = media.service};
    if (!media.may_be_xml)
        return document;

    McxPart readable = *part;
    gboolean too_large = part->size > MCX_MAX_BODY_SIZE;
    if (too_large) {
        readable.size = SAMPLE_SIZE;
        readable.cut = TRUE;
    }
    mcx_utf8_text_init(&document->source, &readable);
    if (is_empty(document)) {
        document->is_mc = FALSE;
        document->family = MCX_BODY_NONE;
    } else if (may_be_ours(document)) {
        parse(reader, document);
        document->damage = damage_of(document, too_large);
    }
    return document;
}

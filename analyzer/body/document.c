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
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++)
        reader->indexes[body_type] = mcx_element_index_new(mcx_body_type_names(body_type)->defs);
    return reader;
}

void mcx_body_reader_free(McxBodyReader *reader)
{
    if (!reader)
        return;
    mcx_utf8_text_clear(&reader->document.utf8);
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++)
        mcx_element_index_free(reader->indexes[body_type]);
    mcx_xml_parser_free(reader->parser);
    g_free(reader);
}

static const McxElementMatch *find_root(const McxBodyReader *reader, McxBodyType body_type, const char *name)
{
    const McxElementMatch *match = mcx_element_index_find(reader->indexes[body_type], name);
    if (!match)
        match = mcx_element_index_find_similar(reader->indexes[body_type], name);
    return match && match->def->role == MCX_ELEM_ROOT ? match : NULL;
}

/* Under a type that is not MC, only the namespace can make a root ours: SEAL has a location-info too. */
static gboolean may_be_of(const McxDocument *document, McxBodyType body_type)
{
    return body_type == document->media.body_type || body_type == document->namespace.body_type ||
           (document->media.is_mc && document->media.body_type && !document->root->uri);
}

static void identify_by_root(const McxBodyReader *reader, McxDocument *document)
{
    document->namespace = mcx_body_type_of_namespace(document->root->uri);
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++) {
        const McxElementMatch *match =
            may_be_of(document, body_type) ? find_root(reader, body_type, document->root->name) : NULL;
        if (!match)
            continue;
        document->body_type = body_type;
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
        McxNamespace namespace = mcx_body_type_of_namespace(uri);
        if (namespace.body_type != MCX_BODY_PRESENCE || !namespace.is_mc)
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
        if (role != MCX_ELEM_AFFILIATION && role != MCX_ELEM_ALIAS && role != MCX_ELEM_AFFILIATION_MARK &&
            role != MCX_ELEM_ALIAS_MARK)
            continue;
        McxService service = mcx_body_type_of_namespace(node->uri).service;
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
    McxRange all = {0, document->utf8.size};
    return document->media.body_type || mcx_markup_find(document->utf8.text, all, "3gpp:ns:") < all.end;
}

/* SIP lets a message state a type and carry nothing. */
static gboolean is_empty(const McxDocument *document)
{
    McxRange content = mcx_markup_trim(document->utf8.text, (McxRange){0, document->utf8.size});
    return content.start == content.end && !document->part->cut &&
           document->part->size <= document->utf8.size + document->utf8.bom_size + 1;
}

static void parse(McxBodyReader *reader, McxDocument *document)
{
    document->xml = mcx_xml_parse(reader->parser, document->utf8.text, document->utf8.size);
    document->root = document->xml->root;
    if (!document->root)
        return;
    identify_by_root(reader, document);
    if (!document->body_type)
        return;
    if (document->body_type == MCX_BODY_PRESENCE)
        identify_presence(document);
    document->binding = mcx_bind(document->root, reader->indexes[document->body_type], document->body_type,
                                 document->service);
    if (document->body_type == MCX_BODY_PRESENCE)
        identify_presence_by_use(document);
}

const McxDocument *mcx_document_read(McxBodyReader *reader, const McxPart *part)
{
    McxDocument *document = &reader->document;
    mcx_utf8_text_clear(&document->utf8);
    McxMedia media = mcx_body_type_of_media(part->media_type);
    *document = (McxDocument){part, media, .is_mc = media.is_mc, .body_type = media.body_type,
                              .service = media.service};
    if (!media.may_be_xml)
        return document;

    McxPart readable = *part;
    gboolean too_large = part->size > MCX_MAX_BODY_SIZE;
    if (too_large) {
        readable.size = SAMPLE_SIZE;
        readable.cut = TRUE;
    }
    mcx_utf8_text_init(&document->utf8, &readable);
    if (is_empty(document)) {
        document->is_mc = FALSE;
        document->body_type = MCX_BODY_NONE;
    } else if (may_be_ours(document)) {
        parse(reader, document);
        document->damage = damage_of(document, too_large);
    }
    return document;
}

#include "body/reader.h"

#include "base/hash.h"
#include "base/limit.h"
#include "base/list.h"
#include "body/bind.h"
#include "body/extract.h"
#include "body/issues.h"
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

/* A body that the capture cut is not malformed by that. */
static McxXmlDamage damage_of(const McxDocument *document)
{
    if (!document->part->cut || document->xml->damage > MCX_XML_MALFORMED)
        return document->xml->damage;
    return document->root && document->root->is_complete ? MCX_XML_WELL_FORMED : MCX_XML_CUT;
}

/* Spares the parser the many XML bodies that cannot be ours. */
static gboolean may_be_ours(const McxDocument *document)
{
    McxSlice text = document->utf8.text;
    return document->media.body_type || mcx_markup_find(text, "3gpp:ns:") < text.end;
}

/* SIP lets a message state a type and carry nothing. */
static gboolean is_empty(const McxDocument *document)
{
    McxSlice text = document->utf8.text;
    return mcx_slice_skip_blanks(text) == text.end && !document->part->cut &&
           document->part->size <= mcx_slice_length(text) + document->utf8.bom_size + 1;
}

static void parse(McxBodyReader *reader, McxDocument *document)
{
    document->xml = mcx_xml_parse(reader->parser, document->utf8.text);
    document->root = document->xml->root;
    if (!document->root)
        return;
    identify_by_root(reader, document);
    if (!document->body_type)
        return;
    if (document->body_type == MCX_BODY_PRESENCE)
        identify_presence(document);
    mcx_bind(document, reader->indexes[document->body_type]);
    if (document->body_type == MCX_BODY_PRESENCE)
        identify_presence_by_use(document);
}

const McxDocument *mcx_body_reader_read(McxBodyReader *reader, const McxPart *part)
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
        document->damage = too_large ? MCX_XML_TOO_LARGE : damage_of(document);
    }
    return document;
}

/* A sum, since a border controller may reorder the parts. It may also change the space around them. */
static void add_to_fingerprint(const McxDocument *document, McxBodyData *bodies)
{
    gboolean was_read = document->xml && document->damage != MCX_XML_TOO_LARGE;
    McxSlice text = was_read ? mcx_slice_trim(document->utf8.text)
                             : mcx_slice_of(document->part->data, document->part->size);
    if (was_read || !mcx_slice_is_empty(text))
        bodies->fingerprint += mcx_hash_stable(0, text.start, mcx_slice_length(text));
}

static void extract(const McxDocument *document, McxBodyData *bodies)
{
    gboolean has_root = mcx_document_has_known_root(document);
    if (document->body_type == MCX_BODY_INFO && has_root)
        mcx_extract_info(document, bodies);
    else if (document->body_type == MCX_BODY_LOCATION && has_root)
        mcx_extract_location(document, bodies);
    else if (document->body_type == MCX_BODY_PRESENCE && (has_root || document->damage))
        mcx_extract_presence(document, bodies);
    else if (document->body_type == MCX_BODY_COMMAND)
        bodies->has_affiliation_command = TRUE;
}

void mcx_body_reader_add_data(McxBodyReader *reader, const McxPart *part, McxBodyData *bodies)
{
    const McxDocument *document = mcx_body_reader_read(reader, part);
    bodies->has_resource_list |= document->media.is_resource_list && !document->body_type;
    if (!document->is_mc && !document->body_type)
        return;

    /* Signatures are made anew on each hop. */
    if (document->body_type != MCX_BODY_SIGNATURE)
        add_to_fingerprint(document, bodies);
    extract(document, bodies);
    bodies->mc_count += document->is_mc != FALSE;
    if (document->is_mc && document->service)
        bodies->services |= MCX_SERVICE_BIT(document->service);
    /* Beside an MC body, a PIDF may have been cut before it could show that it is one too. */
    if (document->body_type && (document->is_mc || (document->damage == MCX_XML_CUT && bodies->mc_count)))
        mcx_issues_add(document, bodies);
}

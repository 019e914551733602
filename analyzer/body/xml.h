/* UTF-8 text to nodes, through libxml2. It never sees a DTD, so it expands and opens nothing. */
#pragma once

#include "body/xml_node.h"

typedef enum {
    MCX_XML_WELL_FORMED,
    MCX_XML_MALFORMED,
    MCX_XML_TOO_DEEP,
    MCX_XML_TOO_MANY_ELEMENTS,
    MCX_XML_TOO_MANY_ATTRIBUTES,
    MCX_XML_NAME_TOO_LONG,
    MCX_XML_OWN_ENTITY,
    MCX_XML_CUT, /* only the caller can tell these two */
    MCX_XML_TOO_LARGE,
} McxXmlDamage;

/* All of it belongs to the parser and lasts until the next parse. */
typedef struct {
    McxXmlNode *root;      /* NULL when there is none; of a damaged body, what stood before the damage */
    GPtrArray *namespaces; /* const char *: each that is declared */
    McxXmlDamage damage;
    guint line; /* of the error in a malformed body */
    guint column;
    char error[160];
    gboolean has_doctype;
    gboolean has_space_before_declaration;
    gboolean has_namespace_error;
} McxXml;

typedef struct McxXmlParser McxXmlParser;

McxXmlParser *mcx_xml_parser_new(void);
void mcx_xml_parser_free(McxXmlParser *parser);

const McxXml *mcx_xml_parse(McxXmlParser *parser, McxSlice text);

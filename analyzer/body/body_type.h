/* The body types that we read, and how media types and namespaces name them. */
#pragma once

#include "body/elements.h"

typedef enum {
    MCX_BODY_NONE,
    MCX_BODY_INFO,
    MCX_BODY_LOCATION,
    MCX_BODY_PRESENCE,
    MCX_BODY_COMMAND,
    MCX_BODY_SIGNATURE,
    MCX_BODY_COUNT,
} McxBodyType;

typedef struct {
    const char *title;            /* follows the service's: "MCPTT location" */
    const char *prefix;           /* of its fields */
    const McxElementDef *defs;    /* the first is the root */
    const char *subtype;          /* after "application/vnd.3gpp.mcptt-" */
    const char *namespace_name;   /* between "urn:3gpp:ns:" (and the service) and ":1.0" */
    gboolean namespace_is_shared; /* by all services, so it names none */
} McxBodyTypeNames;

const McxBodyTypeNames *mcx_body_type_names(McxBodyType body_type);

/* New strings. With no service, MCPTT's. */
char *mcx_body_type_media_type(McxBodyType body_type, McxService service);
char *mcx_body_type_namespace(McxBodyType body_type, McxService service);

#define MCX_MEDIA_TYPE_PIDF "application/pidf+xml"
/* TS 24.282 6.2.5.1 writes it so, without a service. */
#define MCX_MEDIA_TYPE_LOCATION "application/vnd.3gpp.location-info+xml"

/* What a media type says of its content. */
typedef struct {
    McxBodyType body_type; /* only for the exact type */
    McxService service;
    gboolean is_mc; /* one of the services' own types, whether we read it or not */
    gboolean may_be_xml;
    gboolean is_resource_list;
} McxMedia;

McxMedia mcx_body_type_of_media(const char *media_type);

/* What a namespace says of its elements. Case and version may be off. */
typedef struct {
    McxBodyType body_type;
    McxService service;
    gboolean is_mc; /* PIDF's own namespace has a body type, but is not MC */
    gboolean is_alias;
    gboolean is_exact;
} McxNamespace;

/* `uri` may be NULL. */
McxNamespace mcx_body_type_of_namespace(const char *uri);

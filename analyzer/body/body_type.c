#include "body/body_type.h"

#include <string.h>

#define MEDIA_PREFIX "application/vnd.3gpp."
#define NAMESPACE_PREFIX "urn:3gpp:ns:"
#define NAMESPACE_VERSION ":1.0"
#define PIDF_NAMESPACE "urn:ietf:params:xml:ns:pidf"

static const McxBodyTypeNames body_types[MCX_BODY_COUNT] = {
    [MCX_BODY_INFO] = {"info", "mcx_info", mcx_info_elements, "info+xml", "Info"},
    [MCX_BODY_LOCATION] = {"location", "mcx_loc", mcx_location_elements, "location-info+xml", "LocationInfo"},
    [MCX_BODY_PRESENCE] = {"presence", "mcx.pidf", mcx_presence_elements, NULL, "PresInfo"},
    [MCX_BODY_COMMAND] = {"affiliation command", "mcx.command", mcx_command_elements,
                          "affiliation-command+xml", "affiliationCommand", TRUE},
    [MCX_BODY_SIGNATURE] = {"signature", "mcx.signed", mcx_signature_elements, "signed+xml", "mcpttSignedDoc",
                            TRUE},
};

const McxBodyTypeNames *mcx_body_type_names(McxBodyType body_type)
{
    return &body_types[body_type];
}

static const char *service_id(McxService service)
{
    return mcx_service_names(service ? service : MCX_SERVICE_MCPTT)->id;
}

char *mcx_body_type_media_type(McxBodyType body_type, McxService service)
{
    if (body_type == MCX_BODY_PRESENCE)
        return g_strdup(MCX_MEDIA_TYPE_PIDF);
    return g_strconcat(MEDIA_PREFIX, service_id(service), "-", body_types[body_type].subtype, NULL);
}

char *mcx_body_type_namespace(McxBodyType body_type, McxService service)
{
    if (body_type == MCX_BODY_PRESENCE)
        return g_strdup(PIDF_NAMESPACE);
    const McxBodyTypeNames *names = &body_types[body_type];
    return g_strconcat(NAMESPACE_PREFIX, names->namespace_is_shared ? "" : service_id(service),
                       names->namespace_name, NAMESPACE_VERSION, NULL);
}

/* Moves past `prefix`, which may differ in case unless `exact` is NULL. */
static gboolean skip(const char **text, const char *prefix, gboolean *exact)
{
    gsize length = strlen(prefix);
    if (strncmp(*text, prefix, length) != 0) {
        if (!exact || g_ascii_strncasecmp(*text, prefix, length) != 0)
            return FALSE;
        *exact = FALSE;
    }
    *text += length;
    return TRUE;
}

static McxService skip_service(const char **text, gboolean *exact)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++)
        if (skip(text, mcx_service_names(service)->id, exact))
            return service;
    return MCX_SERVICE_NONE;
}

static McxBodyType type_of_subtype(const char *subtype)
{
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++)
        if (body_types[body_type].subtype && strcmp(subtype, body_types[body_type].subtype) == 0)
            return body_type;
    return MCX_BODY_NONE;
}

McxMedia mcx_body_type_of_media(const char *media_type)
{
    McxMedia media = {0};
    const char *rest = media_type;
    if (skip(&rest, MEDIA_PREFIX, NULL))
        media.service = skip_service(&rest, NULL);
    media.is_mc = media.service != MCX_SERVICE_NONE;

    if (media.is_mc && *rest == '-')
        media.body_type = type_of_subtype(rest + 1);
    else if (strcmp(media_type, MCX_MEDIA_TYPE_PIDF) == 0)
        media.body_type = MCX_BODY_PRESENCE;
    else if (strcmp(media_type, MCX_MEDIA_TYPE_LOCATION) == 0)
        media = (McxMedia){MCX_BODY_LOCATION, .is_mc = TRUE};
    else
        media.is_resource_list = strcmp(media_type, "application/resource-lists+xml") == 0;

    /* All three services sign under MCPTT's type. */
    if (media.body_type == MCX_BODY_SIGNATURE)
        media.service = MCX_SERVICE_NONE;
    /* "-info" is for near misses that lack the suffix. */
    media.may_be_xml = media.body_type || !*media_type || strstr(media_type, "xml") || strstr(rest, "-info");
    return media;
}

McxNamespace mcx_body_type_of_namespace(const char *uri)
{
    gboolean prefix_exact = TRUE;
    if (uri && strcmp(uri, PIDF_NAMESPACE) == 0)
        return (McxNamespace){MCX_BODY_PRESENCE, .is_exact = TRUE};
    if (!uri || !skip(&uri, NAMESPACE_PREFIX, &prefix_exact))
        return (McxNamespace){0};

    const char *after_service = uri;
    McxService service = skip_service(&after_service, &prefix_exact);
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++) {
        gboolean shared = body_types[body_type].namespace_is_shared;
        gboolean exact = prefix_exact;
        const char *rest = shared ? uri : after_service;
        if ((!shared && !service) || !skip(&rest, body_types[body_type].namespace_name, &exact))
            continue;
        gboolean is_alias = body_type == MCX_BODY_PRESENCE && skip(&rest, "FA", &exact);
        if (*rest == ':' || !*rest)
            return (McxNamespace){body_type, shared ? MCX_SERVICE_NONE : service, TRUE, is_alias,
                                  exact && strcmp(rest, NAMESPACE_VERSION) == 0};
    }
    return (McxNamespace){0};
}

#include "body/family.h"

#include <string.h>

#define MEDIA_PREFIX "application/vnd.3gpp."
#define NAMESPACE_PREFIX "urn:3gpp:ns:"
#define NAMESPACE_VERSION ":1.0"
#define PIDF_NAMESPACE "urn:ietf:params:xml:ns:pidf"

static const McxFamilyNames families[MCX_FAMILY_COUNT] = {
    [MCX_FAMILY_INFO] = {"info", "mcx_info", mcx_info_rows, "info+xml", "Info"},
    [MCX_FAMILY_LOCATION] = {"location", "mcx_loc", mcx_location_rows, "location-info+xml", "LocationInfo"},
    [MCX_FAMILY_PRESENCE] = {"presence", "mcx.pidf", mcx_presence_rows, NULL, "PresInfo"},
    [MCX_FAMILY_COMMAND] = {"affiliation command", "mcx.command", mcx_command_rows, "affiliation-command+xml",
                            "affiliationCommand", TRUE},
    [MCX_FAMILY_SIGNATURE] = {"signature", "mcx.signed", mcx_signature_rows, "signed+xml", "mcpttSignedDoc",
                              TRUE},
};

const McxFamilyNames *mcx_family_names(McxFamily family)
{
    return &families[family];
}

static const char *service_id(McxService service)
{
    return mcx_service_names(service ? service : MCX_SERVICE_MCPTT)->id;
}

char *mcx_family_media_type(McxFamily family, McxService service)
{
    if (family == MCX_FAMILY_PRESENCE)
        return g_strdup(MCX_MEDIA_TYPE_PIDF);
    return g_strconcat(MEDIA_PREFIX, service_id(service), "-", families[family].subtype, NULL);
}

char *mcx_family_namespace(McxFamily family, McxService service)
{
    if (family == MCX_FAMILY_PRESENCE)
        return g_strdup(PIDF_NAMESPACE);
    const McxFamilyNames *names = &families[family];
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

static McxFamily family_of_subtype(const char *subtype)
{
    for (McxFamily family = MCX_FAMILY_INFO; family < MCX_FAMILY_COUNT; family++)
        if (families[family].subtype && strcmp(subtype, families[family].subtype) == 0)
            return family;
    return MCX_FAMILY_NONE;
}

McxMedia mcx_media_of(const char *media_type)
{
    McxMedia media = {0};
    const char *rest = media_type;
    if (skip(&rest, MEDIA_PREFIX, NULL))
        media.service = skip_service(&rest, NULL);
    media.is_mc = media.service != MCX_SERVICE_NONE;

    if (media.is_mc && *rest == '-')
        media.family = family_of_subtype(rest + 1);
    else if (strcmp(media_type, MCX_MEDIA_TYPE_PIDF) == 0)
        media.family = MCX_FAMILY_PRESENCE;
    else if (strcmp(media_type, MCX_MEDIA_TYPE_LOCATION) == 0)
        media = (McxMedia){MCX_FAMILY_LOCATION, .is_mc = TRUE};
    else
        media.is_resource_list = strcmp(media_type, "application/resource-lists+xml") == 0;

    /* All three services sign under MCPTT's type. */
    if (media.family == MCX_FAMILY_SIGNATURE)
        media.service = MCX_SERVICE_NONE;
    /* "-info" is for near misses that lack the suffix. */
    media.may_be_xml = media.family || !*media_type || strstr(media_type, "xml") || strstr(rest, "-info");
    return media;
}

McxNamespace mcx_namespace_of(const char *uri)
{
    gboolean prefix_exact = TRUE;
    if (uri && strcmp(uri, PIDF_NAMESPACE) == 0)
        return (McxNamespace){MCX_FAMILY_PRESENCE, .is_exact = TRUE};
    if (!uri || !skip(&uri, NAMESPACE_PREFIX, &prefix_exact))
        return (McxNamespace){0};

    const char *after_service = uri;
    McxService service = skip_service(&after_service, &prefix_exact);
    for (McxFamily family = MCX_FAMILY_INFO; family < MCX_FAMILY_COUNT; family++) {
        gboolean shared = families[family].namespace_is_shared;
        gboolean exact = prefix_exact;
        const char *rest = shared ? uri : after_service;
        if ((!shared && !service) || !skip(&rest, families[family].namespace_name, &exact))
            continue;
        gboolean is_alias = family == MCX_FAMILY_PRESENCE && skip(&rest, "FA", &exact);
        if (*rest == ':' || !*rest)
            return (McxNamespace){family, shared ? MCX_SERVICE_NONE : service, TRUE, is_alias,
                                  exact && strcmp(rest, NAMESPACE_VERSION) == 0};
    }
    return (McxNamespace){0};
}

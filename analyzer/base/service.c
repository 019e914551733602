#include "mcx/service.h"

#include <string.h>

#define ICSI_PREFIX "urn:urn-7:3gpp-service.ims.icsi."

static const McxServiceNames names[MCX_SERVICE_COUNT] = {
    [MCX_SERVICE_NONE] = {NULL, "MC", NULL, NULL, NULL},
    [MCX_SERVICE_MCPTT] = {"mcptt", "MCPTT", "TS 24.379", "+g.3gpp.mcptt", ICSI_PREFIX "mcptt"},
    [MCX_SERVICE_MCVIDEO] = {"mcvideo", "MCVideo", "TS 24.281", "+g.3gpp.mcvideo", ICSI_PREFIX "mcvideo"},
    [MCX_SERVICE_MCDATA] = {"mcdata", "MCData", "TS 24.282", "+g.3gpp.mcdata", ICSI_PREFIX "mcdata"},
};

const McxServiceNames *mcx_service_names(McxService service)
{
    return &names[service];
}

McxService mcx_service_from_id(const char *id)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++)
        if (g_ascii_strcasecmp(id, names[service].id) == 0)
            return service;
    return MCX_SERVICE_NONE;
}

static gboolean is_icsi_of(const char *item, gsize length, McxService service)
{
    const char *icsi = names[service].icsi;
    gsize known = strlen(icsi);
    if (length < known || g_ascii_strncasecmp(item, icsi, known) != 0)
        return FALSE;
    return length == known || (service == MCX_SERVICE_MCDATA && item[known] == '.');
}

guint mcx_services_in_icsi_list(const char *text)
{
    static const char separators[] = ",; \t\"<>";
    guint bits = 0;
    while (text && *text) {
        gsize length = strcspn(text, separators);
        for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++)
            if (is_icsi_of(text, length, service))
                bits |= MCX_SERVICE_BIT(service);
        text += length + strspn(text + length, separators);
    }
    return bits;
}

McxService mcx_service_first(guint bits)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++)
        if (bits & MCX_SERVICE_BIT(service))
            return service;
    return MCX_SERVICE_NONE;
}

/* The three mission-critical services and the names that each has on the wire. */
#pragma once

#include <glib.h>

/* Stored in case files: only append. */
typedef enum {
    MCX_SERVICE_NONE,
    MCX_SERVICE_MCPTT,
    MCX_SERVICE_MCVIDEO,
    MCX_SERVICE_MCDATA,
    MCX_SERVICE_COUNT,
} McxService;

#define MCX_SERVICE_BIT(service) (1U << (service))

typedef struct {
    const char *id;    /* "mcptt"; NULL for MCX_SERVICE_NONE */
    const char *title; /* "MCPTT"; "MC" for MCX_SERVICE_NONE */
    const char *specification;
    const char *feature_tag;
    const char *icsi;
} McxServiceNames;

const McxServiceNames *mcx_service_names(McxService service);

/* By id, without regard to case. */
McxService mcx_service_from_id(const char *id);

/* The MCX_SERVICE_BITs of the ICSIs in a list, those of sub-services too. `text` may be NULL. */
guint mcx_services_in_icsi_list(const char *text);

/* The first service in a set of MCX_SERVICE_BITs. */
McxService mcx_service_first(guint bits);

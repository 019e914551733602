/* The element tables. They drive the parser, the Wireshark fields and the field reference. */
#pragma once

#include "mcx/service.h"

typedef enum {
    MCX_TYPE_NONE, /* a container, or an element that only has to be there */
    MCX_TYPE_STRING,
    MCX_TYPE_URI,
    MCX_TYPE_CHOICE, /* one of the row's `values` */
    MCX_TYPE_BOOLEAN,
    MCX_TYPE_UNSIGNED,
    MCX_TYPE_ALTITUDE,
    MCX_TYPE_LATITUDE,
    MCX_TYPE_LONGITUDE,
    MCX_TYPE_HORIZONTAL_ACCURACY,
    MCX_TYPE_VERTICAL_ACCURACY,
    MCX_TYPE_RADIUS,
    MCX_TYPE_OFFSET_ANGLE,
    MCX_TYPE_INCLUDED_ANGLE,
    MCX_TYPE_VELOCITY,
    MCX_TYPE_TIME,
    MCX_TYPE_PLMN,
    MCX_TYPE_ECGI,
    MCX_TYPE_NCGI,
    MCX_TYPE_TAI,
    MCX_TYPE_TOKEN,
    MCX_TYPE_KEY,
    MCX_TYPE_COUNT,
} McxType;

/* What an element means to the code. Most have no role: they are only checked and shown. */
typedef enum {
    MCX_ROLE_NONE,
    MCX_ROLE_ROOT,
    MCX_ROLE_PARAMETERS,
    MCX_ROLE_EXTENSION,
    MCX_ROLE_HOLDER, /* the child that holds a wrapper's value */
    MCX_ROLE_PROTECTION,
    MCX_ROLE_CIPHERTEXT,

    MCX_FIRST_DATA_ROLE,
    MCX_ROLE_TOKEN = MCX_FIRST_DATA_ROLE,
    MCX_ROLE_REQUEST_URI,
    MCX_ROLE_CALLING_USER,
    MCX_ROLE_CALLING_GROUP,
    MCX_ROLE_ASSOCIATED_GROUP,
    MCX_ROLE_ORIGINATED_BY,
    MCX_ROLE_CLIENT_ID,
    MCX_ROLE_ALIAS,
    MCX_ROLE_SESSION_TYPE,
    MCX_ROLE_REQUEST_TYPE,
    MCX_ROLE_ALERT_AREA,
    MCX_ROLE_GROUP_AREA,
    MCX_ROLE_ALERT,
    MCX_ROLE_ALERT_RECEIVED,
    MCX_ROLE_EMERGENCY,
    MCX_ROLE_IMMINENT_PERIL,

    MCX_ROLE_CONFIGURATION,
    MCX_ROLE_REQUEST,
    MCX_ROLE_REPORT,
    MCX_ROLE_ID,
    MCX_ROLE_SCOPE,
    MCX_ROLE_NORMAL_INFORMATION,
    MCX_ROLE_MINIMUM_INTERVAL,
    MCX_ROLE_EMERGENCY_CRITERIA,
    MCX_ROLE_TRIGGER,
    MCX_ROLE_PERIODIC_TRIGGER,
    MCX_ROLE_ADAPTIVE_PART,
    MCX_ROLE_TRIGGER_ID,
    MCX_ROLE_POLYGON,
    MCX_ROLE_ARC,
    MCX_ROLE_POINT,
    MCX_ROLE_LATITUDE,
    MCX_ROLE_LONGITUDE,
    MCX_ROLE_ACCURACY,
    MCX_ROLE_RADIUS,
    MCX_ROLE_OFFSET_ANGLE,
    MCX_ROLE_INCLUDED_ANGLE,
    MCX_ROLE_VELOCITY,
    MCX_ROLE_REPORT_TYPE,
    MCX_ROLE_REPORTER,

    MCX_ROLE_ENTITY,
    MCX_ROLE_TUPLE,
    MCX_ROLE_AFFILIATION,
    MCX_ROLE_AFFILIATION_MARK,
    MCX_ROLE_ALIAS_MARK,
    MCX_ROLE_GROUP_DATA,
    MCX_ROLE_GROUP,
    MCX_ROLE_MEMBER,
    MCX_ROLE_STATUS,
    MCX_ELEMENT_ROLE_COUNT,
} McxElementRole;

typedef enum {
    MCX_ELEMENT_ATTRIBUTE = 1 << 0,
    MCX_ELEMENT_ANY_NAMESPACE = 1 << 1,
    MCX_ELEMENT_IN_CONFIGURATION = 1 << 2, /* elsewhere the name means another row */
    MCX_ELEMENT_EITHER_FORM = 1 << 3,      /* releases differ on whether it is wrapped */
    MCX_ELEMENT_DIALECT = 1 << 4,          /* a name that is in use but in no specification */
    MCX_ELEMENT_LENIENT = 1 << 5,          /* its form is not certain, so an unreadable value is no error */
    MCX_ELEMENT_DEGREES = 1 << 6,          /* a point whose coordinates are written in degrees */
} McxElementFlag;

/* Sets of services, as the tables write them. */
enum {
    MCX_P = MCX_SERVICE_BIT(MCX_SERVICE_MCPTT),
    MCX_V = MCX_SERVICE_BIT(MCX_SERVICE_MCVIDEO),
    MCX_D = MCX_SERVICE_BIT(MCX_SERVICE_MCDATA),
    MCX_PV = MCX_P | MCX_V,
    MCX_PD = MCX_P | MCX_D,
    MCX_ALL = MCX_P | MCX_V | MCX_D,
};

/* An element or attribute. */
typedef struct {
    const char *name; /* '*' stands for "mcptt", "mcvideo" or "mcdata", and '^' for "Mcptt" and so on */
    McxType type;
    const char *label;
    McxElementRole role;
    guint flags;        /* McxElementFlag */
    guint only;         /* the services that define it; 0 for all */
    guint wrapped;      /* the services in which a child holds its value */
    guint extension;    /* the services in which it belongs inside anyExt */
    guint maximum;      /* of an integer; 0 for none */
    const char *unit;   /* of an integer */
    const char *values; /* separated by '|': a choice's values, or what true and false mean */
    const char *field;  /* where the field's name does not follow from `name` */
} McxElementDef;

#define MCX_ELEMENT(name, type, ...)                                                                         \
    {                                                                                                        \
        name, MCX_TYPE_##type, __VA_ARGS__                                                                   \
    }

/* Each ends with a row that has no name. */
extern const McxElementDef mcx_common_elements[];
extern const McxElementDef mcx_info_elements[];
extern const McxElementDef mcx_location_elements[];
extern const McxElementDef mcx_presence_elements[];
extern const McxElementDef mcx_command_elements[];
extern const McxElementDef mcx_signature_elements[];

/* The name on the wire, as a new string. */
char *mcx_element_name(const McxElementDef *row, McxService service);

/* The field's name after its prefix, as a new string: the element's, less the service, in snake case. */
char *mcx_element_field(const McxElementDef *row);

/* Finds rows by their names on the wire. */
typedef struct McxElementIndex McxElementIndex;

typedef struct McxElementMatch {
    const McxElementDef *row;
    McxService service; /* the one in the name, if any */
    struct McxElementMatch *next;
} McxElementMatch;

/* Over `rows` and the common rows. */
McxElementIndex *mcx_element_index_new(const McxElementDef *rows);
void mcx_element_index_free(McxElementIndex *index);

/* The rows of this name in table order, or NULL. */
const McxElementMatch *mcx_element_index_find(const McxElementIndex *index, const char *name);

/* The same without regard to case, hyphens and underscores. */
const McxElementMatch *mcx_element_index_find_similar(const McxElementIndex *index, const char *name);

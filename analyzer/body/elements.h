/* The element tables. They drive the parser, the Wireshark fields and the field reference. */
#pragma once

#include "mcx/service.h"

typedef enum {
    MCX_TYPE_NONE, /* a container, or an element that only has to be there */
    MCX_TYPE_STRING,
    MCX_TYPE_URI,
    MCX_TYPE_CHOICE, /* one of the definition's `values` */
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
} McxValueType;

/* What an element means to the code. Most have no role: they are only checked and shown. */
typedef enum {
    MCX_ELEM_NONE,
    MCX_ELEM_ROOT,
    MCX_ELEM_PARAMETERS,
    MCX_ELEM_EXTENSION,
    MCX_ELEM_VALUE, /* the child that holds a wrapper's value */
    MCX_ELEM_PROTECTION,
    MCX_ELEM_CIPHERTEXT,

    MCX_ELEM_FIRST_DATA,
    MCX_ELEM_TOKEN = MCX_ELEM_FIRST_DATA,
    MCX_ELEM_REQUEST_URI,
    MCX_ELEM_CALLING_USER,
    MCX_ELEM_CALLING_GROUP,
    MCX_ELEM_ASSOCIATED_GROUP,
    MCX_ELEM_ORIGINATED_BY,
    MCX_ELEM_CLIENT_ID,
    MCX_ELEM_ALIAS,
    MCX_ELEM_SESSION_TYPE,
    MCX_ELEM_REQUEST_TYPE,
    MCX_ELEM_ALERT_AREA,
    MCX_ELEM_GROUP_AREA,
    MCX_ELEM_ALERT,
    MCX_ELEM_ALERT_RECEIVED,
    MCX_ELEM_EMERGENCY,
    MCX_ELEM_IMMINENT_PERIL,

    MCX_ELEM_CONFIGURATION,
    MCX_ELEM_REQUEST,
    MCX_ELEM_REPORT,
    MCX_ELEM_ID,
    MCX_ELEM_SCOPE,
    MCX_ELEM_NORMAL_INFORMATION,
    MCX_ELEM_MINIMUM_INTERVAL,
    MCX_ELEM_EMERGENCY_CRITERIA,
    MCX_ELEM_TRIGGER,
    MCX_ELEM_PERIODIC_TRIGGER,
    MCX_ELEM_ADAPTIVE_PART,
    MCX_ELEM_TRIGGER_ID,
    MCX_ELEM_POLYGON,
    MCX_ELEM_ARC,
    MCX_ELEM_POINT,
    MCX_ELEM_LATITUDE,
    MCX_ELEM_LONGITUDE,
    MCX_ELEM_ACCURACY,
    MCX_ELEM_RADIUS,
    MCX_ELEM_OFFSET_ANGLE,
    MCX_ELEM_INCLUDED_ANGLE,
    MCX_ELEM_VELOCITY,
    MCX_ELEM_REPORT_TYPE,
    MCX_ELEM_REPORTER,

    MCX_ELEM_ENTITY,
    MCX_ELEM_TUPLE,
    MCX_ELEM_AFFILIATION,
    MCX_ELEM_AFFILIATION_MARK,
    MCX_ELEM_ALIAS_MARK,
    MCX_ELEM_GROUP_DATA,
    MCX_ELEM_GROUP,
    MCX_ELEM_MEMBER,
    MCX_ELEM_STATUS,
    MCX_ELEM_COUNT,
} McxElementRole;

typedef enum {
    MCX_DEF_ATTRIBUTE = 1 << 0,
    MCX_DEF_ANY_NAMESPACE = 1 << 1,
    MCX_DEF_IN_CONFIGURATION = 1 << 2, /* elsewhere the name means another element */
    MCX_DEF_EITHER_FORM = 1 << 3,      /* releases differ on whether it is wrapped */
    MCX_DEF_DIALECT = 1 << 4,          /* a name that is in use but in no specification */
    MCX_DEF_LENIENT = 1 << 5,          /* its form is not certain, so an unreadable value is no error */
    MCX_DEF_DEGREES = 1 << 6,          /* a point whose coordinates are written in degrees */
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

/* The definition of an element or attribute. */
typedef struct {
    const char *name; /* '*' stands for "mcptt", "mcvideo" or "mcdata", and '^' for "Mcptt" and so on */
    McxValueType type;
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
#define MCX_ATTRIBUTE(name, type, ...) MCX_ELEMENT(name, type, __VA_ARGS__, .flags = MCX_DEF_ATTRIBUTE)

/* Each ends with an entry that has no name. */
extern const McxElementDef mcx_common_elements[];
extern const McxElementDef mcx_info_elements[];
extern const McxElementDef mcx_location_elements[];
extern const McxElementDef mcx_presence_elements[];
extern const McxElementDef mcx_command_elements[];
extern const McxElementDef mcx_signature_elements[];

/* The name on the wire, as a new string. */
char *mcx_element_name(const McxElementDef *def, McxService service);

/* The field's name after its prefix, as a new string: the element's, less the service, in snake case. */
char *mcx_element_field(const McxElementDef *def);

/* Finds definitions by their names on the wire. */
typedef struct McxElementIndex McxElementIndex;

typedef struct McxElementMatch {
    const McxElementDef *def;
    McxService service; /* the one in the name, if any */
    struct McxElementMatch *next;
} McxElementMatch;

/* Over `defs` and the common elements. */
McxElementIndex *mcx_element_index_new(const McxElementDef *defs);
void mcx_element_index_free(McxElementIndex *index);

/* The definitions of this name in table order, or NULL. */
const McxElementMatch *mcx_element_index_find(const McxElementIndex *index, const char *name);

/* The same without regard to case, hyphens and underscores. */
const McxElementMatch *mcx_element_index_find_similar(const McxElementIndex *index, const char *name);

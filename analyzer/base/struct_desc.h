/*
 * One table for each struct drives its freeing, copying and stored form.
 *
 * The stored form is a run of fields: a varint (tag << 1 | has_length), then either a varint or a varint
 * length and that many bytes. Zero and NULL are left out, a list repeats its tag, and unknown tags are
 * skipped. Case files hold it, so a tag never changes its meaning and an enum only grows at its end.
 */
#pragma once

#include "mcx/frame_ref.h"

typedef enum {
    MCX_FIELD_INT, /* any 32-bit integer, enum or gboolean */
    MCX_FIELD_INT64,
    MCX_FIELD_TIME, /* a 64-bit time or span; decoding refuses one that arithmetic could overflow */
    MCX_FIELD_DOUBLE,
    MCX_FIELD_NUMBERED, /* a guint that is an index in a registry, stored by name */
    MCX_FIELD_NAMED,    /* a pointer to an entry of a registry, stored by name */
    MCX_FIELD_STRING,
    MCX_FIELD_INTERNED, /* from g_intern_string: never freed */
    MCX_FIELD_STRINGS,  /* list of strings */
    MCX_FIELD_STRUCT,   /* embedded */
    MCX_FIELD_POINTER,
    MCX_FIELD_LIST,  /* list of pointers */
    MCX_FIELD_SLOTS, /* McxSlot *; the registry holds the descriptors */
} McxFieldKind;

typedef struct {
    guint tag;
    McxFieldKind kind;
    gsize offset;
    const McxStructDesc *desc;
    guint count;                /* of an enum's values: decoding refuses others */
    gboolean required;          /* decoding refuses NULL */
    GPtrArray *const *registry; /* of structs that begin with their name */
} McxField;

struct McxStructDesc {
    const char *name; /* only for a slot: with its version, since it is stored */
    gsize size;
    gboolean shared; /* begins with a grefcount and is immutable once built: a copy is another reference */
    const McxField *fields;
    gsize field_count;
};

#define MCX_FIELD(tag, kind, Type, member, ...)                                                              \
    {                                                                                                        \
        tag, MCX_FIELD_##kind, G_STRUCT_OFFSET(Type, member), __VA_ARGS__                                    \
    }
#define MCX_PLAIN(tag, kind, Type, member) MCX_FIELD(tag, kind, Type, member, NULL)
#define MCX_ENUM(tag, Type, member, values) MCX_FIELD(tag, INT, Type, member, .count = (values))
#define MCX_REQUIRED(tag, Type, member) MCX_FIELD(tag, STRING, Type, member, .required = TRUE)
#define MCX_REGISTERED(tag, kind, Type, member, list) MCX_FIELD(tag, kind, Type, member, .registry = &(list))
#define MCX_SLOT_DESC(name, Type, table)                                                                     \
    {                                                                                                        \
        name, sizeof(Type), FALSE, table, G_N_ELEMENTS(table)                                                \
    }
#define MCX_STRUCT_DESC(Type, table) MCX_SLOT_DESC(NULL, Type, table)

/* A chain of structs, at most one of each descriptor, that their holder knows nothing of. */
typedef struct McxSlot {
    const McxStructDesc *desc;
    struct McxSlot *next;
    guint64 value[];
} McxSlot;

/* Each returns the slot's value. A new one is zeroed. */
gpointer mcx_slot_find(const McxSlot *slots, const McxStructDesc *desc);
gpointer mcx_slot_add(McxSlot **slots, const McxStructDesc *desc);

/* NULL when there is none. `index` may be NULL. */
gconstpointer mcx_registry_find(const GPtrArray *registry, const char *name, guint *index);

/* Zeroed. Release it with mcx_struct_free. */
gpointer mcx_struct_new(const McxStructDesc *desc);
/* With no descriptor, the value is a string. */
void mcx_struct_free(const McxStructDesc *desc, gpointer value);

/* Frees a list with its items, and sets it to NULL. */
void mcx_struct_free_list(const McxStructDesc *desc, GPtrArray **list);

/* Frees what an embedded or stack struct holds, and zeroes it. */
void mcx_struct_clear(const McxStructDesc *desc, gpointer value);

/* Deep copies of the members that the descriptor lists. `to` must hold nothing. */
gpointer mcx_struct_copy(const McxStructDesc *desc, gconstpointer value);
void mcx_struct_copy_into(const McxStructDesc *desc, gpointer to, gconstpointer from);

/* Appends the stored form. */
void mcx_struct_encode(const McxStructDesc *desc, gconstpointer value, GString *out);

/* NULL when the bytes are not a valid stored form. */
gpointer mcx_struct_decode(const McxStructDesc *desc, const void *data, gsize size);
gboolean mcx_struct_decode_into(const McxStructDesc *desc, gpointer value, const void *data, gsize size);

/* One field of the stored form, for code that converts it. */
typedef struct {
    guint64 tag;
    guint64 number;     /* or the length of `data` */
    const guint8 *data; /* NULL for a number */
} McxStoredField;

gboolean mcx_stored_field_pop(const guint8 **at, const guint8 *end, McxStoredField *field);
void mcx_stored_field_append(GString *out, McxStoredField field);

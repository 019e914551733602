#include "base/schema.h"

#include <string.h>

#include "base/list.h"

#define MEMBER(Type, value, field) G_STRUCT_MEMBER(Type, value, (field)->offset)

gpointer mcx_schema_new(const McxSchema *schema)
{
    gpointer value = g_malloc0(schema->size);
    if (schema->shared)
        g_ref_count_init(value);
    return value;
}

void mcx_schema_free_list(const McxSchema *schema, GPtrArray **list)
{
    MCX_FOREACH (void, item, *list) {
        if (schema)
            mcx_schema_free(schema, item);
        else
            g_free(item);
    }
    g_clear_pointer(list, g_ptr_array_unref);
}

static void free_members(const McxSchema *schema, gpointer value)
{
    for (const McxField *field = schema->fields; field < schema->fields + schema->field_count; field++) {
        if (field->kind == MCX_FIELD_STRUCT)
            free_members(field->schema, G_STRUCT_MEMBER_P(value, field->offset));
        else if (field->kind < MCX_FIELD_STRING || field->kind == MCX_FIELD_INTERNED ||
                 !MEMBER(gpointer, value, field))
            continue;
        else if (field->kind == MCX_FIELD_STRING)
            g_free(MEMBER(char *, value, field));
        else if (field->kind == MCX_FIELD_POINTER)
            mcx_schema_free(field->schema, MEMBER(gpointer, value, field));
        else
            mcx_schema_free_list(field->schema, &MEMBER(GPtrArray *, value, field));
    }
}

void mcx_schema_clear(const McxSchema *schema, gpointer value)
{
    free_members(schema, value);
    memset(value, 0, schema->size);
}

void mcx_schema_free(const McxSchema *schema, gpointer value)
{
    if (!value || (schema->shared && !g_ref_count_dec(value)))
        return;
    free_members(schema, value);
    g_free(value);
}

static void copy_member(const McxField *field, gpointer to, gconstpointer from)
{
    switch (field->kind) {
    case MCX_FIELD_INT:
        MEMBER(guint32, to, field) = MEMBER(const guint32, from, field);
        break;
    case MCX_FIELD_INT64:
    case MCX_FIELD_TIME:
    case MCX_FIELD_DOUBLE:
        memcpy(G_STRUCT_MEMBER_P(to, field->offset), G_STRUCT_MEMBER_P(from, field->offset), sizeof(gint64));
        break;
    case MCX_FIELD_STRING:
        MEMBER(char *, to, field) = g_strdup(MEMBER(char *, from, field));
        break;
    case MCX_FIELD_INTERNED:
        MEMBER(char *, to, field) = MEMBER(char *, from, field);
        break;
    case MCX_FIELD_STRUCT:
        mcx_schema_copy_into(field->schema, G_STRUCT_MEMBER_P(to, field->offset),
                             G_STRUCT_MEMBER_P(from, field->offset));
        break;
    case MCX_FIELD_POINTER:
        MEMBER(gpointer, to, field) = mcx_schema_copy(field->schema, MEMBER(gpointer, from, field));
        break;
    case MCX_FIELD_STRINGS:
    case MCX_FIELD_LIST:
        MEMBER(GPtrArray *, to, field) = NULL;
        MCX_FOREACH (void, item, MEMBER(GPtrArray *, from, field))
            mcx_list_add(&MEMBER(GPtrArray *, to, field),
                         field->schema ? mcx_schema_copy(field->schema, item) : g_strdup(item));
        break;
    }
}

void mcx_schema_copy_into(const McxSchema *schema, gpointer to, gconstpointer from)
{
    for (gsize i = 0; i < schema->field_count; i++)
        copy_member(&schema->fields[i], to, from);
}

gpointer mcx_schema_copy(const McxSchema *schema, gconstpointer value)
{
    if (!value)
        return NULL;
    if (schema->shared) {
        g_ref_count_inc((grefcount *)value);
        return (gpointer)value;
    }
    gpointer copy = mcx_schema_new(schema);
    mcx_schema_copy_into(schema, copy, value);
    return copy;
}

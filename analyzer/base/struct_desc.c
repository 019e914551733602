#include "base/struct_desc.h"

#include <string.h>

#include "base/list.h"

#define MEMBER(Type, value, field) G_STRUCT_MEMBER(Type, value, (field)->offset)

gpointer mcx_struct_new(const McxStructDesc *desc)
{
    gpointer value = g_malloc0(desc->size);
    if (desc->shared)
        g_ref_count_init(value);
    return value;
}

void mcx_struct_free_list(const McxStructDesc *desc, GPtrArray **list)
{
    MCX_FOREACH (void, item, *list)
        mcx_struct_free(desc, item);
    g_clear_pointer(list, g_ptr_array_unref);
}

gpointer mcx_slot_find(const McxSlot *slots, const McxStructDesc *desc)
{
    while (slots && slots->desc != desc)
        slots = slots->next;
    return slots ? (gpointer)slots->value : NULL;
}

gpointer mcx_slot_add(McxSlot **slots, const McxStructDesc *desc)
{
    McxSlot *slot = g_malloc0(sizeof *slot + desc->size);
    *slot = (McxSlot){desc, *slots};
    *slots = slot;
    return slot->value;
}

static void free_slots(McxSlot *slot)
{
    for (McxSlot *next; slot; slot = next) {
        next = slot->next;
        mcx_struct_clear(slot->desc, slot->value);
        g_free(slot);
    }
}

gconstpointer mcx_registry_find(const GPtrArray *registry, const char *name, guint *index)
{
    MCX_FOREACH (const char *const, entry, registry) {
        if (strcmp(*entry, name) != 0)
            continue;
        if (index)
            *index = entry_index;
        return entry;
    }
    return NULL;
}

static void free_members(const McxStructDesc *desc, gpointer value)
{
    for (const McxField *field = desc->fields; field < desc->fields + desc->field_count; field++) {
        if (field->kind == MCX_FIELD_STRUCT)
            free_members(field->desc, G_STRUCT_MEMBER_P(value, field->offset));
        else if (field->kind < MCX_FIELD_STRING || field->kind == MCX_FIELD_INTERNED ||
                 !MEMBER(gpointer, value, field))
            continue;
        else if (field->kind == MCX_FIELD_STRING)
            g_free(MEMBER(char *, value, field));
        else if (field->kind == MCX_FIELD_SLOTS)
            free_slots(MEMBER(McxSlot *, value, field));
        else if (field->kind == MCX_FIELD_POINTER)
            mcx_struct_free(field->desc, MEMBER(gpointer, value, field));
        else
            mcx_struct_free_list(field->desc, &MEMBER(GPtrArray *, value, field));
    }
}

void mcx_struct_clear(const McxStructDesc *desc, gpointer value)
{
    free_members(desc, value);
    memset(value, 0, desc->size);
}

void mcx_struct_free(const McxStructDesc *desc, gpointer value)
{
    if (!value || (desc && desc->shared && !g_ref_count_dec(value)))
        return;
    if (desc)
        free_members(desc, value);
    g_free(value);
}

static void copy_member(const McxField *field, gpointer to, gconstpointer from)
{
    switch (field->kind) {
    case MCX_FIELD_INT:
    case MCX_FIELD_NUMBERED:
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
    case MCX_FIELD_NAMED:
        MEMBER(char *, to, field) = MEMBER(char *, from, field);
        break;
    case MCX_FIELD_STRUCT:
        mcx_struct_copy_into(field->desc, G_STRUCT_MEMBER_P(to, field->offset),
                             G_STRUCT_MEMBER_P(from, field->offset));
        break;
    case MCX_FIELD_POINTER:
        MEMBER(gpointer, to, field) = mcx_struct_copy(field->desc, MEMBER(gpointer, from, field));
        break;
    case MCX_FIELD_SLOTS:
        for (const McxSlot *slot = MEMBER(McxSlot *, from, field); slot; slot = slot->next)
            mcx_struct_copy_into(slot->desc, mcx_slot_add(&MEMBER(McxSlot *, to, field), slot->desc),
                                 slot->value);
        break;
    case MCX_FIELD_STRINGS:
    case MCX_FIELD_LIST:
        MEMBER(GPtrArray *, to, field) = NULL;
        MCX_FOREACH (void, item, MEMBER(GPtrArray *, from, field))
            mcx_list_add(&MEMBER(GPtrArray *, to, field),
                         field->desc ? mcx_struct_copy(field->desc, item) : g_strdup(item));
        break;
    }
}

void mcx_struct_copy_into(const McxStructDesc *desc, gpointer to, gconstpointer from)
{
    for (gsize i = 0; i < desc->field_count; i++)
        copy_member(&desc->fields[i], to, from);
}

gpointer mcx_struct_copy(const McxStructDesc *desc, gconstpointer value)
{
    if (!value)
        return NULL;
    if (desc->shared) {
        g_ref_count_inc((grefcount *)value);
        return (gpointer)value;
    }
    gpointer copy = mcx_struct_new(desc);
    mcx_struct_copy_into(desc, copy, value);
    return copy;
}

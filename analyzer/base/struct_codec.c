/* The stored form that descriptor.h describes. */
#include <string.h>

#include "base/list.h"
#include "base/struct_desc.h"

/* A struct's length is known only after its fields are written, so it gets a varint padded to this size. */
#define PADDED_LENGTH_SIZE 4
#define LONGEST_TIME (G_GUINT64_CONSTANT(1) << 60)

static void put_varint(GString *out, guint64 number)
{
    for (; number >= 0x80; number >>= 7)
        g_string_append_c(out, (char)(number | 0x80));
    g_string_append_c(out, (char)number);
}

void mcx_stored_field_append(GString *out, McxStoredField field)
{
    put_varint(out, field.tag << 1 | (field.data != NULL));
    put_varint(out, field.number);
    if (field.data)
        g_string_append_len(out, (const char *)field.data, (gssize)field.number);
}

static void put_string(GString *out, guint tag, const char *text)
{
    if (text)
        mcx_stored_field_append(out, (McxStoredField){tag, strlen(text), (const guint8 *)text});
}

static void put_struct(GString *out, const McxField *field, const McxStructDesc *desc, gconstpointer value)
{
    if (!value)
        return;
    gsize before = out->len;
    put_varint(out, field->tag << 1 | 1);
    gsize start = out->len + PADDED_LENGTH_SIZE;
    g_string_set_size(out, start);
    if (field->kind == MCX_FIELD_SLOTS)
        g_string_append_len(out, desc->name, (gssize)strlen(desc->name) + 1);
    mcx_struct_encode(desc, value, out);
    gsize length = out->len - start;
    if (length == 0 && field->kind == MCX_FIELD_STRUCT) {
        g_string_truncate(out, before);
        return;
    }
    for (gsize at = start - PADDED_LENGTH_SIZE; at < start; at++, length >>= 7)
        out->str[at] = (char)((length & 0x7F) | (at + 1 < start ? 0x80 : 0));
}

static void put_member(GString *out, const McxField *field, gconstpointer member)
{
    guint64 number = 0;
    switch (field->kind) {
    case MCX_FIELD_INT:
        number = *(const guint32 *)member;
        break;
    case MCX_FIELD_INT64:
    case MCX_FIELD_TIME:
    case MCX_FIELD_DOUBLE:
        memcpy(&number, member, sizeof number);
        break;
    case MCX_FIELD_STRING:
    case MCX_FIELD_INTERNED:
        put_string(out, field->tag, *(char *const *)member);
        break;
    case MCX_FIELD_NUMBERED:
        put_string(out, field->tag, *(char **)(*field->registry)->pdata[*(const guint *)member]);
        break;
    case MCX_FIELD_NAMED:
        put_string(out, field->tag, *(char **const *)member ? **(char **const *)member : NULL);
        break;
    case MCX_FIELD_SLOTS:
        for (const McxSlot *slot = *(McxSlot *const *)member; slot; slot = slot->next)
            put_struct(out, field, slot->desc, slot->value);
        break;
    case MCX_FIELD_STRINGS:
        MCX_FOREACH (char, text, *(GPtrArray *const *)member)
            put_string(out, field->tag, text);
        break;
    case MCX_FIELD_STRUCT:
        put_struct(out, field, field->desc, member);
        break;
    case MCX_FIELD_POINTER:
        put_struct(out, field, field->desc, *(void *const *)member);
        break;
    case MCX_FIELD_LIST:
        MCX_FOREACH (void, item, *(GPtrArray *const *)member)
            put_struct(out, field, field->desc, item);
        break;
    }
    if (number)
        mcx_stored_field_append(out, (McxStoredField){field->tag, number});
}

void mcx_struct_encode(const McxStructDesc *desc, gconstpointer value, GString *out)
{
    for (const McxField *field = desc->fields; field < desc->fields + desc->field_count; field++)
        put_member(out, field, G_STRUCT_MEMBER_P(value, field->offset));
}

static gboolean pop_varint(const guint8 **at, const guint8 *end, guint64 *number)
{
    *number = 0;
    for (guint shift = 0; *at < end && shift < 64; shift += 7) {
        guint8 byte = *(*at)++;
        *number |= (guint64)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return TRUE;
    }
    return FALSE;
}

gboolean mcx_stored_field_pop(const guint8 **at, const guint8 *end, McxStoredField *field)
{
    guint64 key;
    if (!pop_varint(at, end, &key) || !pop_varint(at, end, &field->number) ||
        (key & 1 && field->number > (guint64)(end - *at)))
        return FALSE;
    field->tag = key >> 1;
    field->data = key & 1 ? *at : NULL;
    *at += field->data ? field->number : 0;
    return TRUE;
}

static const McxField *find_field(const McxStructDesc *desc, guint64 tag)
{
    if (tag - 1 < desc->field_count && desc->fields[tag - 1].tag == tag)
        return &desc->fields[tag - 1];
    for (gsize i = 0; i < desc->field_count; i++)
        if (desc->fields[i].tag == tag)
            return &desc->fields[i];
    return NULL;
}

static gboolean set_number(const McxField *field, gpointer member, guint64 number)
{
    if (field->kind == MCX_FIELD_TIME && number + LONGEST_TIME > 2 * LONGEST_TIME)
        return FALSE;
    if (field->kind == MCX_FIELD_INT64 || field->kind == MCX_FIELD_TIME || field->kind == MCX_FIELD_DOUBLE) {
        memcpy(member, &number, sizeof number);
        return TRUE;
    }
    if (field->kind != MCX_FIELD_INT || number > (field->count ? field->count - 1 : G_MAXUINT32))
        return FALSE;
    *(guint32 *)member = (guint32)number;
    return TRUE;
}

static gboolean set_text(const McxField *field, gpointer member, const guint8 *data, gsize size)
{
    if (memchr(data, 0, size) || (field->kind != MCX_FIELD_STRINGS && *(char **)member))
        return FALSE;
    g_autofree char *text = g_strndup((const char *)data, size);
    if (field->kind == MCX_FIELD_STRINGS)
        mcx_list_add(member, g_steal_pointer(&text));
    else if (field->kind == MCX_FIELD_INTERNED)
        *(const char **)member = g_intern_string(text);
    else
        *(char **)member = g_steal_pointer(&text);
    return TRUE;
}

/* A slot that comes again adds to the first. */
static gboolean set_registered(const McxField *field, gpointer member, const guint8 *data, gsize size)
{
    g_autofree char *name = g_strndup((const char *)data, size);
    gconstpointer entry =
        mcx_registry_find(*field->registry, name, field->kind == MCX_FIELD_NUMBERED ? member : NULL);
    if (field->kind == MCX_FIELD_NAMED)
        *(gconstpointer *)member = entry;
    if (!entry || field->kind != MCX_FIELD_SLOTS)
        return entry != NULL;
    gsize skipped = MIN(strlen(name) + 1, size);
    gpointer value = mcx_slot_find(*(McxSlot **)member, entry);
    return mcx_struct_decode_into(entry, value ? value : mcx_slot_add(member, entry), data + skipped,
                                  size - skipped);
}

static gboolean set_bytes(const McxField *field, gpointer member, const guint8 *data, gsize size)
{
    switch (field->kind) {
    case MCX_FIELD_STRING:
    case MCX_FIELD_INTERNED:
    case MCX_FIELD_STRINGS:
        return set_text(field, member, data, size);
    case MCX_FIELD_STRUCT:
        return mcx_struct_decode_into(field->desc, member, data, size);
    case MCX_FIELD_POINTER:
        if (*(gpointer *)member)
            return FALSE;
        *(gpointer *)member = mcx_struct_decode(field->desc, data, size);
        return *(gpointer *)member != NULL;
    case MCX_FIELD_LIST: {
        gpointer item = mcx_struct_decode(field->desc, data, size);
        if (item)
            mcx_list_add(member, item);
        return item != NULL;
    }
    default:
        return field->registry && set_registered(field, member, data, size);
    }
}

static gboolean has_required_fields(const McxStructDesc *desc, gconstpointer value)
{
    for (const McxField *field = desc->fields; field < desc->fields + desc->field_count; field++)
        if (field->required && !G_STRUCT_MEMBER(gpointer, value, field->offset))
            return FALSE;
    return TRUE;
}

gboolean mcx_struct_decode_into(const McxStructDesc *desc, gpointer value, const void *data, gsize size)
{
    const guint8 *at = data;
    for (const guint8 *end = size ? at + size : at; at < end;) {
        McxStoredField stored;
        if (!mcx_stored_field_pop(&at, end, &stored))
            return FALSE;
        const McxField *field = find_field(desc, stored.tag);
        gpointer member = field ? G_STRUCT_MEMBER_P(value, field->offset) : NULL;
        if (field && !(stored.data ? set_bytes(field, member, stored.data, stored.number)
                                   : set_number(field, member, stored.number)))
            return FALSE;
    }
    return has_required_fields(desc, value);
}

gpointer mcx_struct_decode(const McxStructDesc *desc, const void *data, gsize size)
{
    gpointer value = mcx_struct_new(desc);
    if (mcx_struct_decode_into(desc, value, data, size))
        return value;
    mcx_struct_free(desc, value);
    return NULL;
}

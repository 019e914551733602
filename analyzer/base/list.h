/* Lists are GPtrArrays that stay NULL while empty, so that the many empty ones cost nothing. */
#pragma once

#include "base/struct_desc.h"

static inline guint mcx_list_length(const GPtrArray *list)
{
    return list ? list->len : 0;
}

static inline gpointer mcx_list_first(const GPtrArray *list)
{
    return mcx_list_length(list) ? list->pdata[0] : NULL;
}

/* The list has no free function: the descriptor of the struct that holds it frees the items. */
static inline void mcx_list_add(GPtrArray **list, gpointer item)
{
    if (!*list)
        *list = g_ptr_array_new();
    g_ptr_array_add(*list, item);
}

static inline gboolean mcx_list_has_string(const GPtrArray *list, const char *text)
{
    for (guint i = 0; i < mcx_list_length(list); i++)
        if (g_strcmp0(list->pdata[i], text) == 0)
            return TRUE;
    return FALSE;
}

/* Runs its body with `Type *item` set to each item. Items are never NULL; `break` works. */
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses
#define MCX_FOREACH(Type, item, list)                                                                        \
    for (guint item##_index = 0, item##_once = 1; item##_once; item##_once = 0)                              \
        for (Type * item; item##_index < mcx_list_length(list) && (item = (list)->pdata[item##_index]);      \
             item##_index++)
// NOLINTEND(bugprone-macro-parentheses)

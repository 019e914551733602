#include "results/index.h"

#include "base/hash.h"
#include "base/list.h"

enum {
    MAX_IDENTITIES = 100
};

typedef struct User {
    McxKnownUser known;
    const struct User *merged_into;
} User;

struct McxResultIndex {
    GHashTable *strings;
    GHashTable *users;  /* id to User */
    GHashTable *groups; /* id to name */
};

static void free_user(gpointer data)
{
    User *user = data;
    g_clear_pointer(&user->known.identities, g_ptr_array_unref);
    g_free(user);
}

McxResultIndex *mcx_result_index_new(void)
{
    McxResultIndex index = {g_hash_table_new_full(mcx_hash_string, g_str_equal, g_free, NULL),
                            g_hash_table_new_full(mcx_hash_int64, g_int64_equal, NULL, free_user),
                            g_hash_table_new_full(mcx_hash_int64, g_int64_equal, g_free, NULL)};
    return g_memdup2(&index, sizeof index);
}

void mcx_result_index_free(McxResultIndex *index)
{
    g_hash_table_unref(index->strings);
    g_hash_table_unref(index->users);
    g_hash_table_unref(index->groups);
    g_free(index);
}

const char *mcx_result_index_intern(McxResultIndex *index, const char *text)
{
    char *kept = text ? g_hash_table_lookup(index->strings, text) : NULL;
    if (text && !kept) {
        kept = g_strdup(text);
        g_hash_table_add(index->strings, kept);
    }
    return kept;
}

static User *get_user(McxResultIndex *index, guint64 id)
{
    User *user = g_hash_table_lookup(index->users, &id);
    if (!user) {
        user = g_new0(User, 1);
        user->known.id = id;
        g_hash_table_insert(index->users, &user->known.id, user);
    }
    return user;
}

void mcx_result_index_add(McxResultIndex *index, const McxResult *result)
{
    if (result->kind != MCX_RESULT_IDENTITY)
        return;
    User *user = get_user(index, result->user_id);
    user->known.name = mcx_result_index_intern(index, result->user);
    /* A public identity that is also an MC ID stands for the user with that ID. */
    user->merged_into = NULL;
    if (result->merged_id && result->merged_id != result->user_id)
        get_user(index, result->merged_id)->merged_into = user;

    GPtrArray **identities = &user->known.identities;
    if (mcx_list_length(*identities) < MAX_IDENTITIES && !mcx_list_has_string(*identities, result->identity))
        mcx_list_add(identities, (gpointer)mcx_result_index_intern(index, result->identity));
}

const McxKnownUser *mcx_result_index_user(const McxResultIndex *index, guint64 user_id)
{
    const User *user = g_hash_table_lookup(index->users, &user_id);
    while (user && user->merged_into)
        user = user->merged_into;
    return user ? &user->known : NULL;
}

const char *mcx_result_index_user_name(const McxResultIndex *index, guint64 user_id, const char *listed_as)
{
    const McxKnownUser *user = mcx_result_index_user(index, user_id);
    return user ? user->name : listed_as;
}

const char *mcx_result_index_group(McxResultIndex *index, const McxResult *result)
{
    const char *name = result->group ? g_hash_table_lookup(index->groups, &result->group_id) : NULL;
    if (result->group && !name) {
        name = mcx_result_index_intern(index, result->group);
        g_hash_table_insert(index->groups, g_memdup2(&result->group_id, sizeof(guint64)), (gpointer)name);
    }
    return name;
}

int mcx_frame_ref_order(const McxFrameRef *a, const McxFrameRef *b)
{
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->capture != b->capture)
        return g_strcmp0(a->capture, b->capture);
    return (a->frame > b->frame) - (a->frame < b->frame);
}

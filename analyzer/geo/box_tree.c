#include "geo/box_tree.h"

#include <stdlib.h>

enum {
    LEAF_SIZE = 8
};

/* Node n has the children 2n and 2n + 1, which each cover half of its entries. */
typedef struct {
    guint number;
    guint first;
    guint count;
} Node;

static Node lower_half(Node node)
{
    return (Node){2 * node.number, node.first, node.count / 2};
}

static Node upper_half(Node node)
{
    return (Node){2 * node.number + 1, node.first + node.count / 2, node.count - node.count / 2};
}

static int compare_numbers(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_longitudes(const void *a, const void *b)
{
    const McxBox *left = a;
    const McxBox *right = b;
    return compare_numbers(left->west + left->east, right->west + right->east);
}

static int compare_latitudes(const void *a, const void *b)
{
    const McxBox *left = a;
    const McxBox *right = b;
    return compare_numbers(left->south + left->north, right->south + right->north);
}

static void build(McxBoxTree *tree, Node node, GCompareFunc sorted_by)
{
    McxBoxEntry *entries = &g_array_index(tree->entries, McxBoxEntry, node.first);
    McxBox bounds = entries[0].box;
    for (guint i = 1; i < node.count; i++) {
        const McxBox *box = &entries[i].box;
        bounds = (McxBox){MIN(bounds.west, box->west), MIN(bounds.south, box->south),
                          MAX(bounds.east, box->east), MAX(bounds.north, box->north)};
    }
    if (tree->nodes->len <= node.number)
        g_array_set_size(tree->nodes, node.number + 1);
    g_array_index(tree->nodes, McxBox, node.number) = bounds;
    if (node.count <= LEAF_SIZE)
        return;

    gboolean wide = bounds.east - bounds.west > bounds.north - bounds.south;
    GCompareFunc order = wide ? compare_longitudes : compare_latitudes;
    if (order != sorted_by)
        qsort(entries, node.count, sizeof *entries, order);
    build(tree, lower_half(node), order);
    build(tree, upper_half(node), order);
}

static Node root(const McxBoxTree *tree)
{
    return (Node){1, 0, tree->entries->len};
}

McxBoxTree mcx_box_tree_of(GArray *entries)
{
    McxBoxTree tree = {entries, g_array_new(FALSE, FALSE, sizeof(McxBox))};
    build(&tree, root(&tree), NULL);
    return tree;
}

void mcx_box_tree_clear(McxBoxTree *tree)
{
    g_clear_pointer(&tree->entries, g_array_unref);
    g_clear_pointer(&tree->nodes, g_array_unref);
}

McxBox mcx_box_tree_bounds(const McxBoxTree *tree)
{
    return g_array_index(tree->nodes, McxBox, root(tree).number);
}

static gboolean touch(const McxBox *a, const McxBox *b)
{
    return a->west <= b->east && b->west <= a->east && a->south <= b->north && b->south <= a->north;
}

static gboolean search(const McxBoxTree *tree, Node node, const McxBox *box, McxBoxVisitor visit,
                       gpointer data)
{
    if (!touch(&g_array_index(tree->nodes, McxBox, node.number), box))
        return FALSE;
    if (node.count > LEAF_SIZE)
        return search(tree, lower_half(node), box, visit, data) ||
               search(tree, upper_half(node), box, visit, data);

    const McxBoxEntry *entries = &g_array_index(tree->entries, McxBoxEntry, node.first);
    for (guint i = 0; i < node.count; i++)
        if (touch(&entries[i].box, box) && visit(entries[i].item, data))
            return TRUE;
    return FALSE;
}

gboolean mcx_box_tree_search(const McxBoxTree *tree, const McxBox *box, McxBoxVisitor visit, gpointer data)
{
    return search(tree, root(tree), box, visit, data);
}

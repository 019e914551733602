/* A spatial index: finds, among many boxes, those that touch another. */
#pragma once

#include <glib.h>

/* In degrees. */
typedef struct {
    double west;
    double south;
    double east;
    double north;
} McxBox;

typedef struct {
    McxBox box;
    gconstpointer item;
} McxBoxEntry;

typedef struct {
    GArray *entries;
    GArray *nodes; /* McxBox */
} McxBoxTree;

/* Takes the array of McxBoxEntry, which must not be empty. */
McxBoxTree mcx_box_tree_of(GArray *entries);
void mcx_box_tree_clear(McxBoxTree *tree);

McxBox mcx_box_tree_bounds(const McxBoxTree *tree);

/* Returns TRUE to end the search. */
typedef gboolean (*McxBoxVisitor)(gconstpointer item, gpointer data);

/* Visits each item whose box touches `box`. Returns whether the visitor ended the search. */
gboolean mcx_box_tree_search(const McxBoxTree *tree, const McxBox *box, McxBoxVisitor visit, gpointer data);

/* A statistics table in the making, for a dialog or for tshark. Its rows outlive the capture. */
#pragma once

#include <epan/packet.h>

#include <epan/stat_tap_ui.h>

/* The tap that every frame is queued on, with no data. */
#define MCX_TAP "mcx"

typedef struct McxStatTable McxStatTable;

typedef struct {
    const char *title;
    const char *command; /* for -z */
    stat_tap_table_item *columns;
    guint column_count;
    void (*add_frame)(McxStatTable *stats, guint32 frame);
    void (*add_rest)(McxStatTable *stats); /* what is on no frame, if there is no filter; may be NULL */
} McxStatTableKind;

struct McxStatTable {
    const McxStatTableKind *kind;
    stat_tap_table *table;
    /* For the kind's own use while one capture is read. Each is NULL until the kind makes it. */
    GHashTable *seen;
    GHashTable *index;
};

/* Forgets the capture and keeps the rows. */
void mcx_stat_table_forget(McxStatTable *stats);

/* Removes the rows too. */
void mcx_stat_table_clear(McxStatTable *stats);

/* TRUE only the first time that it is given a key. */
gboolean mcx_stat_table_is_new(McxStatTable *stats, gconstpointer key);

typedef stat_tap_table_item_type McxCell;

#define MCX_COUNT_CELL(count) ((McxCell){TABLE_ITEM_UINT, .value.uint_value = (count)})
#define MCX_REAL_CELL(real) ((McxCell){TABLE_ITEM_FLOAT, .value.float_value = (real)})

/* The cells of a new row, all blank. */
McxCell *mcx_stat_table_add_row(McxStatTable *stats);

/* Copies the text as printable. NULL leaves the cell as it is. */
void mcx_stat_table_set_text(McxCell *cell, const char *text);
void mcx_stat_table_clear_cell(McxCell *cell);

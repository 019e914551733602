/* A statistics table in the making, for a dialog or for tshark. Its rows outlive the capture. */
#pragma once

#include <epan/packet.h>

#include <epan/stat_tap_ui.h>

/* The tap that every frame is queued on, with no data. */
#define MCX_TAP "mcx"

typedef struct McxSheet McxSheet;

typedef struct {
    const char *title;
    const char *command; /* for -z */
    stat_tap_table_item *columns;
    guint column_count;
    void (*add_frame)(McxSheet *sheet, guint32 frame);
    void (*add_rest)(McxSheet *sheet); /* what belongs to no frame, when no filter is in force; may be NULL */
} McxSheetKind;

struct McxSheet {
    const McxSheetKind *kind;
    stat_tap_table *table;
    /* For the kind's own use while one capture is read. Each is NULL until the kind makes it. */
    GHashTable *seen;
    GHashTable *index;
};

/* Forgets the capture and keeps the rows. */
void mcx_sheet_forget(McxSheet *sheet);

/* Removes the rows too. */
void mcx_sheet_clear(McxSheet *sheet);

/* TRUE only the first time that it is given a key. */
gboolean mcx_sheet_is_new(McxSheet *sheet, gconstpointer key);

typedef stat_tap_table_item_type McxCell;

/* The cells of a new row, all blank. */
McxCell *mcx_sheet_add_row(McxSheet *sheet);

/* Copies the text as printable. NULL leaves the cell as it is. */
void mcx_sheet_set_text(McxCell *cell, const char *text);
void mcx_sheet_set_count(McxCell *cell, guint count);
void mcx_sheet_set_real(McxCell *cell, double value);
void mcx_sheet_clear_cell(McxCell *cell);

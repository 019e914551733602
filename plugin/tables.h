/* The statistics tables. */
#pragma once

#include "mcx/result.h"
#include "stat_table.h"

#define MCX_TEXT_COLUMN(title) TABLE_ITEM_STRING, TAP_ALIGN_LEFT, title, "%s"
#define MCX_COUNT_COLUMN(title) TABLE_ITEM_UINT, TAP_ALIGN_RIGHT, title, "%u"
#define MCX_TIME_COLUMN(title) TABLE_ITEM_FLOAT, TAP_ALIGN_RIGHT, title, "%.1f"

extern const McxStatTableKind mcx_findings_table;
extern const McxStatTableKind mcx_users_table;
extern const McxStatTableKind mcx_areas_table;
extern const McxStatTableKind mcx_times_table;

/* Adds a FINDING result, unless the table has it. */
void mcx_findings_table_add(McxStatTable *stats, const McxResult *result);

void mcx_dialogs_register(void);
void mcx_tap_cli_register(void);

/* The capture is closing, as at each new file of a ring buffer. A dialog keeps its rows; -z collects them. */
void mcx_dialogs_forget(void);
void mcx_tap_cli_collect(void);

/* The statistics tables. */
#pragma once

#include "mcx/result.h"
#include "stat_table.h"

#define MCX_TEXT_COLUMN(title)                                                                               \
    {                                                                                                        \
        TABLE_ITEM_STRING, TAP_ALIGN_LEFT, title, "%s"                                                       \
    }
#define MCX_COUNT_COLUMN(title)                                                                              \
    {                                                                                                        \
        TABLE_ITEM_UINT, TAP_ALIGN_RIGHT, title, "%u"                                                        \
    }

extern const McxStatTableKind mcx_findings_table;
extern const McxStatTableKind mcx_users_table;
extern const McxStatTableKind mcx_areas_table;
extern const McxStatTableKind mcx_times_table;

/* Adds a FINDING record, unless the sheet has it. */
void mcx_findings_table_add(McxStatTable *sheet, const McxResult *record);

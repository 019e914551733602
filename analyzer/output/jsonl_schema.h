/* The types of JSON line and their keys: one table for the writer and the published schema. */
#pragma once

#include "mcx/result.h"

#define MCX_MAX_LISTED_PASSED_OVER 100

/* The values that keys can show, for a line or for an item of a list in one. */
typedef struct {
    McxFrameRef at;
    const char *user;
    const char *identity;
    const char *group;
    const char *text;
    const char *clause;
    const char *address;
    const char *agent;
    const char *from;
    const char *to;
    guint rule;
    guint severity;
    guint service;
    guint role;
    guint kind; /* whichever enum tells what the line or item is about */
    guint64 count;
    GArray *related; /* McxLine, as are the other lists; NULL when empty */
    GArray *losses;
    GArray *failures;
    GArray *passed_over;
    guint64 passed_over_count;
    McxCounters counters;
    guint64 users;
    guint64 gaps;
    guint64 by_severity[MCX_SEVERITY_COUNT];
} McxLine;

typedef enum {
    MCX_KEY_STRING,
    MCX_KEY_NAME,  /* guint, written by its name */
    MCX_KEY_COUNT, /* guint64 */
    MCX_KEY_FRAME, /* guint32, null when 0 */
    MCX_KEY_TIME,  /* an McxFrameRef's, null when there is no such frame */
    MCX_KEY_OBJECT,
    MCX_KEY_LIST,
} McxJsonKeyType;

/* Sets the name of a value, which may be NULL for null. FALSE past the last value. */
typedef gboolean (*McxJsonNameFunc)(guint value, const char **name);

/* A table of keys ends with one that has no name. */
typedef struct McxJsonKey {
    const char *name;
    McxJsonKeyType type;
    gboolean nullable;
    gsize offset; /* in McxLine */
    const char *description;
    McxJsonNameFunc names;            /* NAME */
    const struct McxJsonKey *members; /* OBJECT, from the same line; LIST, from each item */
} McxJsonKey;

typedef enum {
    MCX_LINE_FINDING,
    MCX_LINE_TRANSITION,
    MCX_LINE_AREA,
    MCX_LINE_SUMMARY,
    MCX_LINE_TYPE_COUNT,
} McxLineType;

typedef struct {
    const char *name;
    const char *description;
    const McxJsonKey *keys;
} McxLineInfo;

extern const McxLineInfo mcx_line_infos[MCX_LINE_TYPE_COUNT];

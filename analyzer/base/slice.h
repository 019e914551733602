/* A stretch of a message's bytes. It owns nothing and has no terminator. */
#pragma once

#include <glib.h>
#include <string.h>

/* Both are NULL for something that is absent, which differs from empty. */
typedef struct {
    const char *start;
    const char *end;
} McxSlice;

static inline McxSlice mcx_slice_of(const void *data, gsize size)
{
    const char *start = data ? data : "";
    return (McxSlice){start, start + size};
}

static inline gsize mcx_slice_length(McxSlice slice)
{
    return (gsize)(slice.end - slice.start);
}

static inline gboolean mcx_slice_is_empty(McxSlice slice)
{
    return slice.start == slice.end;
}

static inline McxSlice mcx_slice_from(McxSlice slice, const char *start)
{
    return (McxSlice){start, slice.end};
}

/* `pointer` may be into any object. The slice's end counts. */
static inline gboolean mcx_slice_holds(McxSlice slice, const void *pointer)
{
    return (guintptr)pointer >= (guintptr)slice.start && (guintptr)pointer <= (guintptr)slice.end;
}

/* White space, and the NULs with which some stacks end their strings. */
static inline gboolean mcx_is_blank(char character)
{
    return character == ' ' || character == '\r' || character == '\n' || character == '\t' ||
           character == '\0';
}

static inline char mcx_lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

/* Pops the leading characters that pass the test. */
static inline McxSlice mcx_slice_span(McxSlice *slice, gboolean (*test)(char))
{
    const char *start = slice->start;
    while (slice->start < slice->end && test(*slice->start))
        slice->start++;
    return (McxSlice){start, slice->start};
}

static inline const char *mcx_slice_skip_blanks(McxSlice slice)
{
    return mcx_slice_span(&slice, mcx_is_blank).end;
}

static inline McxSlice mcx_slice_trim(McxSlice slice)
{
    slice.start = mcx_slice_skip_blanks(slice);
    while (slice.start < slice.end && mcx_is_blank(slice.end[-1]))
        slice.end--;
    return slice;
}

/* The first such character, or the slice's end. */
static inline const char *mcx_slice_find(McxSlice slice, char character)
{
    const char *found =
        slice.start < slice.end ? memchr(slice.start, character, mcx_slice_length(slice)) : NULL;
    return found ? found : slice.end;
}

static inline McxSlice mcx_slice_up_to(McxSlice slice, char character)
{
    return (McxSlice){slice.start, mcx_slice_find(slice, character)};
}

/* Where the next line begins, or the slice's end. */
static inline const char *mcx_slice_next_line(McxSlice slice)
{
    const char *line_feed = mcx_slice_find(slice, '\n');
    return line_feed < slice.end ? line_feed + 1 : slice.end;
}

/* These four ignore the slice's case. `word` is in lower case. */
static inline gboolean mcx_slice_starts_with(McxSlice slice, const char *word)
{
    for (; *word; word++, slice.start++)
        if (slice.start == slice.end || mcx_lower(*slice.start) != *word)
            return FALSE;
    return TRUE;
}

static inline gboolean mcx_slice_is(McxSlice slice, const char *word)
{
    return mcx_slice_length(slice) == strlen(word) && mcx_slice_starts_with(slice, word);
}

static inline gboolean mcx_slice_contains(McxSlice slice, const char *word)
{
    for (; slice.start < slice.end; slice.start++)
        if (mcx_slice_starts_with(slice, word))
            return TRUE;
    return FALSE;
}

/* Pops `word` if the slice starts with it. */
static inline gboolean mcx_slice_skip(McxSlice *slice, const char *word)
{
    if (!mcx_slice_starts_with(*slice, word))
        return FALSE;
    slice->start += strlen(word);
    return TRUE;
}

/* Pops one byte, or a `mark` and the two hexadecimal digits after it. The slice must not be empty. */
static inline char mcx_slice_pop_escaped(McxSlice *slice, char mark)
{
    const char *at = slice->start++;
    if (*at != mark || mcx_slice_length(*slice) < 2 || !g_ascii_isxdigit(at[1]) || !g_ascii_isxdigit(at[2]))
        return *at;
    slice->start += 2;
    return (char)(g_ascii_xdigit_value(at[1]) << 4 | g_ascii_xdigit_value(at[2]));
}

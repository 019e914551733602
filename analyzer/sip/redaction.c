#include "sip/redaction.h"

#include <jansson.h>

#include "base/token.h"
#include "sip/mime.h"
#include "sip/secrets.h"

#define FILLER 'x'
#define UNSIGNED_HEADER "eyJhbGciOiJub25lIn0" /* {"alg":"none"} */
#define EMPTY_HEADER "e30"                    /* {} */

typedef struct {
    McxSlice message;
    char *masked;     /* a copy of it */
    const char *done; /* the message is redacted up to here */
    gboolean encoded; /* some of it stays as it was sent */
    gboolean limited; /* some of it was not searched */
    gboolean failed;
} Redaction;

typedef void (*MaskFunc)(char *text, gsize size);

/* The stand-in */

static char *encode_claims(const json_t *claims)
{
    g_autofree char *json = json_dumps(claims, JSON_COMPACT);
    char *text = g_base64_encode((const guchar *)json, strlen(json));
    return g_strdelimit(g_strdelimit(g_strdelimit(text, "+", '-'), "/", '_'), "=", '\0');
}

/* The token's middle part with all but the MC IDs taken out. NULL when it has none. */
static char *kept_claims(const char *token)
{
    json_t *kept = json_object();
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        g_autofree char *name = g_strconcat(mcx_service_names(service)->id, "_id", NULL);
        g_autofree char *id = mcx_token_claim(token, service);
        if (id)
            json_object_set_new(kept, name, json_string(id));
    }
    char *text = json_object_size(kept) ? encode_claims(kept) : NULL;
    json_decref(kept);
    return text;
}

static void replace_by_stand_in(GString *secret)
{
    gsize scheme = g_ascii_strncasecmp(secret->str, "bearer", strlen("bearer")) == 0 ? strlen("bearer") : 0;
    char *token = secret->str + scheme;
    gsize room = secret->len - scheme;
    g_autofree char *claims = kept_claims(token);
    memset(token, FILLER, room);
    if (!claims)
        return;
    const char *header =
        strlen(UNSIGNED_HEADER "..") + strlen(claims) < room ? UNSIGNED_HEADER : EMPTY_HEADER;
    g_autofree char *stand_in = g_strconcat(header, ".", claims, ".", NULL);
    for (gsize i = 0; i < room && stand_in[i]; i++)
        token[i] = stand_in[i];
}

/* A secret may be wrapped over lines or be in UTF-16, so blanks within it keep their places. */
static void fill_masks(char *masked, McxSlice original)
{
    gsize size = mcx_slice_length(original);
    g_autoptr(GString) secret = g_string_new(NULL);
    for (gsize at = 0; at < size; at++) {
        at = (gsize)(mcx_slice_find((McxSlice){masked + at, masked + size}, MCX_SECRET_MASK) - masked);
        if (at == size || original.start[at] == MCX_SECRET_MASK)
            continue;
        g_string_truncate(secret, 0);
        for (gsize i = at; i < size && (masked[i] == MCX_SECRET_MASK || mcx_is_blank(masked[i])); i++)
            if (masked[i] == MCX_SECRET_MASK)
                g_string_append_c(secret, original.start[i]);
        replace_by_stand_in(secret);
        for (const char *next = secret->str; *next; at++)
            if (masked[at] == MCX_SECRET_MASK)
                masked[at] = *next++;
        at--;
    }
}

/* Finding the secrets */

/* Keeps the line breaks, so that base64 stays base64. */
static void blank(char *text, gsize size)
{
    for (gsize i = 0; i < size; i++)
        if (text[i] != '\r' && text[i] != '\n')
            text[i] = 'A';
}

static char *copy_of(const Redaction *redaction, const char *original)
{
    return redaction->masked + (original - redaction->message.start);
}

/* Preambles, epilogues and whatever a limit left unread are blanked unsearched. */
static void blank_up_to(Redaction *redaction, const char *end)
{
    McxSlice skipped = mcx_slice_trim((McxSlice){redaction->done, end});
    blank(copy_of(redaction, skipped.start), mcx_slice_length(skipped));
}

static void apply_mask(Redaction *redaction, McxSlice text, MaskFunc mask)
{
    gsize size = mcx_slice_length(text);
    if (mcx_slice_holds(redaction->message, text.start)) {
        blank_up_to(redaction, text.start);
        mask(copy_of(redaction, text.start), size);
        redaction->done = text.end;
    } else if (size) {
        /* It was decoded, and stays as it was sent. */
        g_autofree char *copy = g_memdup2(text.start, size);
        mask(copy, size);
        redaction->failed |= memcmp(copy, text.start, size) != 0;
    }
}

static void on_head(McxSlice lines, gpointer redaction)
{
    apply_mask(redaction, lines, mcx_secrets_mask_head);
}

static void on_message(const McxSip *nested, gpointer redaction)
{
    on_head(nested->head, redaction);
}

/* What it decodes to comes next, and must prove free of secrets. */
static void on_encoded(McxSlice sent, gpointer data)
{
    Redaction *redaction = data;
    if (!mcx_slice_holds(redaction->message, sent.start))
        return;
    blank_up_to(redaction, sent.start);
    redaction->done = sent.end;
    redaction->encoded = TRUE;
}

static gboolean is_searchable(const McxLeaf *leaf)
{
    return leaf->readable && mcx_secrets_can_search(&leaf->part);
}

static void on_leaf(const McxLeaf *leaf, gpointer data)
{
    Redaction *redaction = data;
    if (is_searchable(leaf)) {
        apply_mask(redaction, mcx_slice_of(leaf->part.data, leaf->part.size), mcx_secrets_mask_body);
        return;
    }
    if (mcx_slice_holds(redaction->message, leaf->sent.start))
        redaction->done = MIN(redaction->done, leaf->sent.start);
    apply_mask(redaction, leaf->sent, blank);
}

static void on_issue(McxIssueKind kind, const char *topic G_GNUC_UNUSED, const char *detail G_GNUC_UNUSED,
                     gpointer data)
{
    ((Redaction *)data)->limited |= kind == MCX_ISSUE_LIMIT;
}

static Redaction redact(const McxSip *sip, McxSlice bytes)
{
    Redaction redaction = {bytes, g_memdup2(bytes.start, mcx_slice_length(bytes)), bytes.start};
    on_message(sip, &redaction);
    mcx_mime_walk(sip, &(McxMimeVisitor){on_head, on_message, on_leaf, on_issue, on_encoded}, &redaction);
    blank_up_to(&redaction, bytes.end);
    fill_masks(redaction.masked, bytes);
    return redaction;
}

guint8 *mcx_redaction_new(McxSlice bytes, gboolean cut)
{
    McxSip sip;
    if (!mcx_sip_parse(&sip, bytes, cut))
        return NULL;
    Redaction redaction = redact(&sip, bytes);
    if (redaction.failed || (redaction.encoded && redaction.limited))
        g_clear_pointer(&redaction.masked, g_free);
    return (guint8 *)redaction.masked;
}

/* Rebuilding a message without its codings */

static void append_redacted(GString *out, McxSlice text, MaskFunc mask)
{
    gsize size = mcx_slice_length(text);
    g_string_append_len(out, text.start, (gssize)size);
    char *copy = out->str + out->len - size;
    mask(copy, size);
    fill_masks(copy, text);
}

/* Without the headers that describe the bytes as they were sent. */
static void append_head(GString *out, McxSlice lines)
{
    g_autoptr(GString) redacted = g_string_new(NULL);
    append_redacted(redacted, lines, mcx_secrets_mask_head);
    for (McxSlice rest = mcx_slice_of(redacted->str, redacted->len), name, value; rest.start < rest.end;) {
        const char *line = rest.start;
        mcx_headers_pop_line(&rest, &name, &value);
        McxHeaders one;
        mcx_headers_read(&one, (McxSlice){line, rest.start}, FALSE);
        if (!one.first[MCX_HEADER_CONTENT_LENGTH].start && !one.first[MCX_HEADER_CONTENT_ENCODING].start &&
            !one.first[MCX_HEADER_TRANSFER_ENCODING].start)
            g_string_append_len(out, line, rest.start - line);
    }
}

static void append_part_head(McxSlice lines, gpointer out)
{
    append_head(g_string_append(out, "\r\n"), lines);
}

static void append_message(const McxSip *sip, gpointer out)
{
    append_head(out, sip->head);
}

static void append_leaf(const McxLeaf *leaf, gpointer out)
{
    McxSlice content = leaf->readable ? mcx_slice_of(leaf->part.data, leaf->part.size) : leaf->sent;
    append_redacted(out, content, is_searchable(leaf) ? mcx_secrets_mask_body : blank);
}

GBytes *mcx_redaction_new_decoded(McxSlice bytes, gboolean cut)
{
    McxSip sip;
    if (!mcx_sip_parse(&sip, bytes, cut))
        return g_bytes_new(NULL, 0);
    Redaction redaction = redact(&sip, bytes);
    if (!redaction.encoded)
        return g_bytes_new_take(redaction.masked, mcx_slice_length(bytes));
    g_free(redaction.masked);

    GString *out = g_string_new(NULL);
    append_message(&sip, out);
    gsize head_size = out->len;
    mcx_mime_walk(&sip, &(McxMimeVisitor){append_part_head, append_message, append_leaf}, out);
    /* A cut message must still be shorter than it says. */
    g_autofree char *length =
        g_strdup_printf("Content-Length: %" G_GSIZE_FORMAT "\r\n", out->len - head_size + sip.cut);
    const char *second_line = mcx_slice_next_line(mcx_slice_of(out->str, head_size));
    return g_string_free_to_bytes(g_string_insert(out, second_line - out->str, length));
}

/* The nodes and the tags come in the same order, so one walk pairs them. */
#include "body/ranges.h"

#include "body/markup.h"

typedef struct {
    const McxUtf8Text *utf8;
    McxSlice rest;
} Walk;

/* Moves past the next tag, and sets `content` to the extent of the text before it. Empty at the end. */
static McxMarkup next_tag(Walk *walk, McxSlice *content)
{
    *content = (McxSlice){walk->rest.start, walk->rest.start};
    while (walk->rest.start < walk->rest.end) {
        McxMarkup markup = mcx_markup_next(walk->rest);
        walk->rest.start = markup.whole.end;
        if (markup.kind >= MCX_MARKUP_START_TAG)
            return markup;
        McxSlice text = mcx_slice_trim(markup.content);
        if (!mcx_slice_is_empty(text))
            *content = (McxSlice){mcx_slice_is_empty(*content) ? text.start : content->start, text.end};
    }
    return (McxMarkup){MCX_MARKUP_EMPTY_TAG, walk->rest};
}

static gboolean declares_namespace(McxSlice attribute)
{
    if (!mcx_markup_starts_with(attribute, "xmlns"))
        return FALSE;
    /* A quote follows the name, so this is still inside the attribute. */
    char next = attribute.start[strlen("xmlns")];
    return next == ':' || next == '=' || mcx_is_blank(next);
}

static void assign_attribute(const Walk *walk, McxXmlNode *node, McxSlice *tag)
{
    for (McxSlice whole, value; mcx_markup_next_attribute(tag, &whole, &value);) {
        /* libxml2 takes a declaration with a faulty prefix for an attribute. */
        if (declares_namespace(whole) &&
            !(strchr(node->name, ':') && mcx_markup_starts_with(whole, node->name)))
            continue;
        node->whole = mcx_utf8_text_origin(walk->utf8, whole);
        node->content = mcx_utf8_text_origin(walk->utf8, mcx_slice_trim(value));
        return;
    }
}

static void assign_element(Walk *walk, McxXmlNode *node, McxMarkup start)
{
    McxSlice content = {start.whole.end, start.whole.end};
    McxMarkup tag = start.kind == MCX_MARKUP_START_TAG ? next_tag(walk, &content) : start;
    McxSlice attributes = start.whole;
    MCX_FOREACH_CHILD (McxXmlNode, child, node) {
        McxSlice later_text;
        if (child->is_attribute) {
            assign_attribute(walk, child, &attributes);
            continue;
        }
        assign_element(walk, child, tag);
        tag = next_tag(walk, &later_text);
    }
    node->content = mcx_utf8_text_origin(walk->utf8, content);
    node->whole = mcx_utf8_text_origin(
        walk->utf8, (McxSlice){start.whole.start, node->is_complete ? tag.whole.end : walk->rest.end});
}

void mcx_ranges_assign(const McxDocument *document)
{
    Walk walk = {&document->utf8, document->utf8.text};
    McxSlice prolog;
    assign_element(&walk, document->root, next_tag(&walk, &prolog));
}

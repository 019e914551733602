/* The nodes and the tags come in the same order, so one walk pairs them. */
#include "body/ranges.h"

#include <string.h>

#include "body/markup.h"

typedef struct {
    const McxUtf8Text *utf8;
    McxRange rest;
} Walk;

static McxRange in_part(const Walk *walk, McxRange range)
{
    return (McxRange){mcx_utf8_text_origin(walk->utf8, range.start),
                      mcx_utf8_text_origin(walk->utf8, range.end)};
}

/* Moves past the next tag, and sets `content` to the extent of the text before it. Empty at the end. */
static McxMarkup next_tag(Walk *walk, McxRange *content)
{
    *content = (McxRange){walk->rest.start, walk->rest.start};
    while (walk->rest.start < walk->rest.end) {
        McxMarkup token = mcx_markup_next(walk->utf8->text, walk->rest);
        walk->rest.start = token.range.end;
        if (token.kind >= MCX_MARKUP_START_TAG)
            return token;
        McxRange text = mcx_markup_trim(walk->utf8->text, token.content);
        if (text.start < text.end)
            *content = (McxRange){content->start < content->end ? content->start : text.start, text.end};
    }
    return (McxMarkup){MCX_MARKUP_EMPTY_TAG, walk->rest};
}

static gboolean declares_namespace(const char *text, McxRange attribute)
{
    if (!mcx_markup_starts_with(text, attribute, "xmlns"))
        return FALSE;
    /* A quote follows the name, so this is still inside the attribute. */
    char next = text[attribute.start + sizeof "xmlns" - 1];
    return next == ':' || next == '=' || mcx_markup_is_space(next);
}

static void assign_attribute(const Walk *walk, McxXmlNode *node, McxRange *tag)
{
    const char *text = walk->utf8->text;
    for (McxRange whole, value; mcx_markup_next_attribute(text, tag, &whole, &value);) {
        /* libxml2 takes a declaration with a faulty prefix for an attribute. */
        if (declares_namespace(text, whole) &&
            !(strchr(node->name, ':') && mcx_markup_starts_with(text, whole, node->name)))
            continue;
        node->whole = in_part(walk, whole);
        node->content = in_part(walk, mcx_markup_trim(text, value));
        return;
    }
}

static void assign_element(Walk *walk, McxXmlNode *node, McxMarkup start)
{
    McxRange content = {start.range.end, start.range.end};
    McxMarkup tag = start.kind == MCX_MARKUP_START_TAG ? next_tag(walk, &content) : start;
    McxRange attributes = start.range;
    MCX_FOREACH_CHILD (McxXmlNode, child, node) {
        McxRange later_text;
        if (child->is_attribute) {
            assign_attribute(walk, child, &attributes);
            continue;
        }
        assign_element(walk, child, tag);
        tag = next_tag(walk, &later_text);
    }
    node->content = in_part(walk, content);
    node->whole =
        in_part(walk, (McxRange){start.range.start, node->is_complete ? tag.range.end : walk->rest.end});
}

void mcx_ranges_assign(const McxDocument *document)
{
    Walk walk = {&document->utf8, {0, document->utf8.size}};
    McxRange prolog;
    assign_element(&walk, document->root, next_tag(&walk, &prolog));
}

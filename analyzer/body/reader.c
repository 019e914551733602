#include "body/reader.h"

#include "base/hash.h"
#include "body/extract.h"
#include "body/issues.h"
#include "body/markup.h"

/* A sum, since a border controller may reorder the parts. It may also change the space around them. */
static void add_to_fingerprint(const McxDocument *document, McxBodyData *bodies)
{
    const McxUtf8Text *utf8 = &document->utf8;
    if (!document->xml || document->damage == MCX_DAMAGE_TOO_LARGE) {
        bodies->fingerprint +=
            document->part->size ? mcx_hash_stable(0, document->part->data, document->part->size) : 0;
        return;
    }
    McxRange content = mcx_markup_trim(utf8->text, (McxRange){0, utf8->size});
    bodies->fingerprint += mcx_hash_stable(0, utf8->text + content.start, content.end - content.start);
}

static void extract(const McxDocument *document, McxBodyData *bodies)
{
    gboolean has_root = mcx_document_has_known_root(document);
    if (document->body_type == MCX_BODY_INFO && has_root)
        mcx_extract_info(document, bodies);
    else if (document->body_type == MCX_BODY_LOCATION && has_root)
        mcx_extract_location(document, bodies);
    else if (document->body_type == MCX_BODY_PRESENCE && (has_root || document->damage))
        mcx_extract_presence(document, bodies);
    else if (document->body_type == MCX_BODY_COMMAND)
        bodies->has_affiliation_command = TRUE;
}

void mcx_body_reader_add_data(McxBodyReader *reader, const McxPart *part, McxBodyData *bodies)
{
    const McxDocument *document = mcx_document_read(reader, part);
    bodies->has_resource_list |= document->media.is_resource_list && !document->body_type;
    if (!document->is_mc && !document->body_type)
        return;

    /* Signatures are made anew on each hop. */
    if (document->body_type != MCX_BODY_SIGNATURE)
        add_to_fingerprint(document, bodies);
    extract(document, bodies);
    bodies->mc_count += document->is_mc != FALSE;
    if (document->is_mc && document->service)
        bodies->services |= MCX_SERVICE_BIT(document->service);
    /* Beside an MC body, a PIDF may have been cut before it could show that it is one too. */
    if (document->body_type && (document->is_mc || (document->damage == MCX_DAMAGE_CUT && bodies->mc_count)))
        mcx_issues_add(document, bodies);
}

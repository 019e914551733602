/* A body to McxBodyData in one call, for the tests of analyzer/body. */
#pragma once

#include <string.h>

#include "base/list.h"
#include "body/reader.h"

#define INFO_TYPE "application/vnd.3gpp.mcptt-info+xml"
#define LOCATION_TYPE "application/vnd.3gpp.mcptt-location-info+xml"
#define PIDF_TYPE "application/pidf+xml"

#define INFO_START "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params>"
#define INFO_END "</mcptt-Params></mcpttinfo>"
#define INFO(content) INFO_START content INFO_END
#define TARGET(uri) "<mcptt-request-uri type='Normal'><mcpttURI>" uri "</mcpttURI></mcptt-request-uri>"
#define AREA(value) "<anyExt><group-geo-area-ind>" value "</group-geo-area-ind></anyExt>"

#define LOCATION(content)                                                                                    \
    "<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'>" content "</location-info>"
#define REPORT(content)                                                                                      \
    LOCATION("<Report ReportType='NonEmergency'><CurrentLocation>" content "</CurrentLocation></Report>")
#define CODED(longitude, latitude)                                                                           \
    "<longitude><threebytes>" longitude "</threebytes></longitude><latitude><threebytes>" latitude           \
    "</threebytes></latitude>"
#define POSITION(content) REPORT("<CurrentCoordinate>" content "</CurrentCoordinate>")

#define PIDF(declarations, content)                                                                          \
    "<presence xmlns='urn:ietf:params:xml:ns:pidf' " declarations                                            \
    " entity='sip:a@mc.example.org'><tuple id='c'><status>" content "</status></tuple></presence>"
#define AFFILIATION_NS "xmlns:m='urn:3gpp:ns:mcvideoPresInfo:1.0' "
#define ALIAS_NS "xmlns:f='urn:3gpp:ns:mcvideoPresInfoFA:1.0' "

static inline void body_data_free(McxBodyData *bodies)
{
    mcx_struct_free(&mcx_body_data_desc, bodies);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxBodyData, body_data_free)

/* One reader serves all tests, so that each also shows that the last body left nothing behind. */
static inline McxBodyReader *shared_reader(void)
{
    static McxBodyReader *reader;
    return reader ? reader : (reader = mcx_body_reader_new());
}

static inline McxBodyData *read_part(McxPart part)
{
    McxBodyData *bodies = mcx_struct_new(&mcx_body_data_desc);
    g_autofree guint8 *exact = g_memdup2(part.data, part.size);
    part.data = exact;
    mcx_body_reader_add_data(shared_reader(), &part, bodies);
    return bodies;
}

static inline McxBodyData *read_text(const char *media_type, const char *text)
{
    return read_part((McxPart){media_type, NULL, (const guint8 *)text, strlen(text)});
}

/* `expected` lists each issue as "kind/topic", separated by spaces. */
static inline void assert_issues(const McxBodyData *bodies, const char *expected)
{
    static const char *const kinds[] = {"malformed", "wrong-type", "invalid", "dialect",
                                        "encrypted", "cut",        "limit"};
    g_autoptr(GString) found = g_string_new(NULL);
    MCX_FOREACH (const McxBodyIssue, issue, bodies->issues) {
        g_test_message("%s", issue->detail);
        g_string_append_printf(found, "%s%s/%s", found->len ? " " : "", kinds[issue->kind], issue->topic);
    }
    g_assert_cmpstr(found->str, ==, expected);
}

static inline gpointer only(const GPtrArray *list)
{
    g_assert_cmpuint(mcx_list_length(list), ==, 1);
    return list->pdata[0];
}

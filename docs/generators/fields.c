/* Prints docs/fields.md from the tables that drive the parser and the plugin. */
#include <stdio.h>

#include "body/display.h"
#include "body/warning.h"

#define FIRST_WARNING_CODE 100
#define LAST_WARNING_CODE 999

static const char introduction[] =
    "# Body fields\n"
    "\n"
    "<!-- Generated from analyzer/body by docs/generators/fields.c: build the target `pages`. -->\n"
    "\n"
    "The plugin makes a typed field of every element and attribute in the MC bodies of a SIP message. Use "
    "them in\n"
    "display filters, columns and `tshark -e`; Wireshark's own `xml.*` fields stay as they are. The fields "
    "of the\n"
    "analysis are in [wireshark.md](wireshark.md).\n"
    "\n"
    "| To find | Filter |\n"
    "|---|---|\n"
    "| Entries into a group area | `mcx_info.group_geo_area_ind == 1` |\n"
    "| A user's authorisation | `mcx_info.access_token.mcptt_id == \"sip:driver@mc.example.org\"` |\n"
    "| Reports from north of 48.9° N | `mcx_loc.report && mcx_loc.latitude > 48.9` |\n"
    "| Who publishes a group | `mcx.pidf.group contains \"yard-north\"` |\n"
    "| Refusals for lack of affiliation | `mcx.warning.code == 120` |\n"
    "\n"
    "- One field serves all three services. The tables give MCPTT's name; the others put `mcvideo` or "
    "`mcdata`\n"
    "  in place of `mcptt`.\n"
    "- A field highlights its value's text, in the body's own encoding, or the whole element if that has\n"
    "  attributes or children. A compressed or base64 part gets a tab of its own in the bytes pane.\n"
    "- A wrapped value is in the wrapper's field, whether or not the wrapper child is there.\n"
    "- A value that is encrypted or cannot be read leaves its field out, so that it never matches as false "
    "or\n"
    "  zero. `encrypted`, `invalid` or `undecoded` stands in its place.\n"
    "- No field or label holds an access token or a key. Wireshark's own `sip.*` and `xml.*` fields still "
    "do.\n"
    "- Implementations disagree on the unit of an arc's radius. `mcx_loc.radius` is the number as written. "
    "The\n"
    "  preference `mcx_loc.radius_unit` reads it in steps of 5 m (`5m`, the default) or in metres (`1m`).\n"
    "\n"
    "## What is read\n"
    "\n"
    "A body is read by its root element, under an MC media type or, if the root is in an MC namespace, under "
    "any\n"
    "XML type. A PIDF is read if it declares or uses an MC extension. Prefixes, CDATA, comments, character\n"
    "references, byte-order marks, UTF-16, UTF-32 and declared legacy encodings make no difference.\n"
    "The [rules](rules.md) report the rest:\n"
    "\n"
    "| Body | Read as | Rule |\n"
    "|---|---|---|\n"
    "| No namespace, another one, or an undeclared prefix; a near-miss or generic media type | Its root says "
    "| `body-dialect` |\n"
    "| A wrapper missing or added; an element outside `anyExt`; a name in another case or another service's "
    "spelling | The schema's form | `body-dialect` |\n"
    "| `TRUE`; a fraction for a whole number; coordinates in decimal degrees | The value meant | "
    "`body-dialect` |\n"
    "| A cell identity of another length; an empty value that no rule needs | Text | `body-dialect` |\n"
    "| An element that a rule needs, inside an unknown one or in a foreign namespace | Shown, not judged | "
    "`body-dialect` |\n"
    "| White space before the declaration, NUL after the root, a DOCTYPE | Without them | `body-dialect` |\n"
    "| Not in the encoding that it claims | UTF-8 if it is valid as that, else Windows-1252 | `body-dialect` "
    "|\n"
    "| The root of another media type, or an unknown root under an MC type | Its root says | "
    "`body-wrong-type` |\n"
    "| A boolean, number, coordinate, time, `ConfigScope` or `ReportType` that cannot be read | Without that "
    "value | `value-invalid` |\n"
    "| Not well-formed | Up to the fault | `body-malformed` |\n"
    "| Encrypted values; cut by the snap length | What is visible | `body-unreadable` |\n"
    "| Beyond a [limit](limits.md); an entity from its DOCTYPE, which is never expanded | Up to there | "
    "`limit-exceeded` |\n";

static const char *const type_names[MCX_DISPLAY_COUNT] = {
    [MCX_DISPLAY_NONE] = "label",    [MCX_DISPLAY_STRING] = "string",   [MCX_DISPLAY_BOOLEAN] = "boolean",
    [MCX_DISPLAY_UINT] = "unsigned", [MCX_DISPLAY_UINT64] = "unsigned", [MCX_DISPLAY_INT] = "signed",
    [MCX_DISPLAY_DOUBLE] = "double", [MCX_DISPLAY_TIME] = "time",
};

static void print_services(guint services)
{
    const char *separator = "";
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        if (services & MCX_SERVICE_BIT(service)) {
            printf("%s%s", separator, mcx_service_names(service)->title);
            separator = ", ";
        }
    }
}

static void print_meaning(const McxRow *row)
{
    printf("%s", row->label);
    if (row->unit)
        printf(" (%s)", row->unit);
    if (row->type == MCX_TYPE_LATITUDE || row->type == MCX_TYPE_LONGITUDE)
        printf(" (degrees)");
    if (row->maximum)
        printf(", 0 to %u", row->maximum);
    g_auto(GStrv) values = g_strsplit(row->values ? row->values : "", "|", 2);
    if (row->values)
        printf(row->type == MCX_TYPE_BOOLEAN ? ". True: %s; false: %s" : ": `%s` or `%s`", values[0],
               values[1]);
    if (row->flags & MCX_ROW_IN_CONFIGURATION)
        printf(", in a Configuration");
    if (row->flags & MCX_ROW_DIALECT)
        printf(", in a dialect");
    if (row->only) {
        printf(". Only ");
        print_services(row->only);
    }
}

/* With no family, the names go without a prefix. */
static void print_rows(McxFamily family, const McxRow *rows)
{
    printf("\n| Field | Type | XML | Meaning |\n|---|---|---|---|\n");
    for (const McxRow *row = rows; row->name; row++) {
        g_autofree char *field = family ? mcx_display_field(family, row) : mcx_row_field(row);
        g_autofree char *name = mcx_row_name(row, mcx_service_first(row->only));
        printf("| `%s%s` | %s | ", family ? "" : ".", field, type_names[mcx_display_type(row)]);
        printf(row->flags & MCX_ROW_ATTRIBUTE ? "`@%s` | " : "`<%s>` | ", name);
        print_meaning(row);
        printf(" |\n");
    }
}

static void print_extra(const char *prefix, const McxExtraField *field)
{
    printf("| `%s%s` | %s | | %s", prefix, field->name, type_names[field->type], field->label);
    if (field->unit && field->type != MCX_DISPLAY_DOUBLE)
        printf(" (%s)", field->unit);
    printf("%s%s |\n", field->note ? ". " : "", field->note ? field->note : "");
}

static void print_extras(McxFamily family)
{
    g_autofree char *prefix = g_strconcat(family ? mcx_family_names(family)->prefix : "", ".", NULL);
    for (McxExtra extra = 0; extra < MCX_EXTRA_COUNT; extra++)
        if (mcx_extra_fields[extra].family == family)
            print_extra(prefix, &mcx_extra_fields[extra]);
}

static void print_family(McxFamily family)
{
    const McxFamilyNames *names = mcx_family_names(family);
    g_autofree char *media_type = mcx_family_media_type(family, MCX_SERVICE_NONE);
    printf("\n## %c%s bodies\n\n`%s`\n", g_ascii_toupper(*names->title), names->title + 1, media_type);
    print_rows(family, names->rows);
    print_extras(family);
}

/* Codes that follow each other with one meaning share a line. */
static void print_warning_code(guint code, const char *meaning, guint services)
{
    McxService service = mcx_service_first(services);
    guint last = code;
    while (mcx_warning_meaning(service, last + 1) == meaning)
        last++;
    if (mcx_warning_meaning(service, code - 1) == meaning)
        return;
    printf(last == code ? "| %u | " : "| %u to %u | ", code, last);
    print_services(services);
    printf(" | %s |\n", meaning);
}

static void print_warning_meanings(guint code)
{
    guint done = 0;
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        const char *meaning = mcx_warning_meaning(service, code);
        guint services = 0;
        for (McxService other = service; other < MCX_SERVICE_COUNT; other++)
            services |= mcx_warning_meaning(other, code) == meaning ? MCX_SERVICE_BIT(other) : 0;
        if (meaning && !(done & services))
            print_warning_code(code, meaning, services);
        done |= services;
    }
}

static void print_warnings(void)
{
    printf("\n## Warning codes\n\n"
           "From `Warning: 399 host \"120 ...\"`. The same number can mean different things in different "
           "services.\n"
           "\n| Field | Type | XML | Meaning |\n|---|---|---|---|\n");
    for (McxWarningField field = 0; field < MCX_WARNING_FIELD_COUNT; field++)
        print_extra("", &mcx_warning_fields[field]);
    printf("\n| Code | Services | Meaning |\n|---|---|---|\n");
    for (guint code = FIRST_WARNING_CODE; code <= LAST_WARNING_CODE; code++)
        print_warning_meanings(code);
}

int main(void)
{
    printf("%s\n## In every body\n\nThese follow the body's prefix, as in `mcx_info.service` or "
           "`mcx_loc.encrypted`.\n",
           introduction);
    print_rows(MCX_FAMILY_NONE, mcx_common_rows);
    print_extras(MCX_FAMILY_NONE);
    for (McxFamily family = MCX_FAMILY_INFO; family < MCX_FAMILY_COUNT; family++)
        print_family(family);
    print_warnings();
    return fflush(stdout) != 0;
}

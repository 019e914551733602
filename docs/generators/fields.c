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
    "The Wireshark fields of the MC bodies and Warning codes. [bodies.md](bodies.md) shows how to use them,\n"
    "and [wireshark.md](wireshark.md) has the fields of the analysis. Where an element's name has `mcptt`,\n"
    "the other services write `mcvideo` or `mcdata`, and share the field.\n";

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

static void print_meaning(const McxElementDef *def)
{
    printf("%s", def->label);
    if (def->unit)
        printf(" (%s)", def->unit);
    if (def->type == MCX_TYPE_LATITUDE || def->type == MCX_TYPE_LONGITUDE)
        printf(" (degrees)");
    if (def->maximum)
        printf(", 0 to %u", def->maximum);
    g_auto(GStrv) values = g_strsplit(def->values ? def->values : "", "|", 2);
    if (def->values)
        printf(def->type == MCX_TYPE_BOOLEAN ? ". True: %s; false: %s" : ": `%s` or `%s`", values[0],
               values[1]);
    if (def->flags & MCX_DEF_IN_CONFIGURATION)
        printf(", in a Configuration");
    if (def->flags & MCX_DEF_DIALECT)
        printf(", in a dialect");
    if (def->only) {
        printf(". Only ");
        print_services(def->only);
    }
}

/* With no body type, the names go without a prefix. */
static void print_elements(McxBodyType body_type, const McxElementDef *defs)
{
    printf("\n| Field | Type | XML | Meaning |\n|---|---|---|---|\n");
    for (const McxElementDef *def = defs; def->name; def++) {
        g_autofree char *field = body_type ? mcx_display_field_name(body_type, def) : mcx_element_field(def);
        g_autofree char *name = mcx_element_name(def, mcx_service_first(def->only));
        printf("| `%s%s` | %s | ", body_type ? "" : ".", field, type_names[mcx_display_type(def)]);
        printf(def->flags & MCX_DEF_ATTRIBUTE ? "`@%s` | " : "`<%s>` | ", name);
        print_meaning(def);
        printf(" |\n");
    }
}

static void print_extra(const char *prefix, const McxDisplayField *field)
{
    printf("| `%s%s` | %s | | %s", prefix, field->name, type_names[field->type], field->label);
    if (field->unit && field->type != MCX_DISPLAY_DOUBLE)
        printf(" (%s)", field->unit);
    printf("%s%s |\n", field->note ? ". " : "", field->note ? field->note : "");
}

static void print_extras(McxBodyType body_type)
{
    g_autofree char *prefix = g_strconcat(body_type ? mcx_body_type_names(body_type)->prefix : "", ".", NULL);
    for (McxExtra extra = 0; extra < MCX_EXTRA_COUNT; extra++)
        if (mcx_display_extras[extra].body_type == body_type)
            print_extra(prefix, &mcx_display_extras[extra]);
}

static void print_body_type(McxBodyType body_type)
{
    const McxBodyTypeNames *names = mcx_body_type_names(body_type);
    g_autofree char *media_type = mcx_body_type_media_type(body_type, MCX_SERVICE_NONE);
    printf("\n## %c%s bodies\n\n`%s`\n", g_ascii_toupper(*names->title), names->title + 1, media_type);
    print_elements(body_type, names->defs);
    print_extras(body_type);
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
        print_extra("", &mcx_display_warning_fields[field]);
    printf("\n| Code | Services | Meaning |\n|---|---|---|\n");
    for (guint code = FIRST_WARNING_CODE; code <= LAST_WARNING_CODE; code++)
        print_warning_meanings(code);
}

int main(void)
{
    printf("%s\n## In every body\n\nThese follow the body's prefix, as in `mcx_info.service` or "
           "`mcx_loc.encrypted`.\n",
           introduction);
    print_elements(MCX_BODY_NONE, mcx_common_elements);
    print_extras(MCX_BODY_NONE);
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++)
        print_body_type(body_type);
    print_warnings();
    return fflush(stdout) != 0;
}

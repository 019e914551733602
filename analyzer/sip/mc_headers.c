#include "sip/mc_headers.h"

#include "sip/header_value.h"

enum {
    MISCELLANEOUS_WARNING = 399,
    FIRST_MC_CODE = 100,
    LAST_MC_CODE = 399,
    LONGEST_ICSI = 127,
};

/* Percent-encoded or not, alone or in a list. */
static guint services_in_icsis(McxSlice list)
{
    guint services = 0;
    while (list.start < list.end) {
        char icsi[LONGEST_ICSI + 1];
        gsize length = 0;
        while (list.start < list.end) {
            char character = mcx_slice_pop_escaped(&list, '%');
            if (character == ',' || mcx_is_blank(character))
                break;
            if (length < LONGEST_ICSI)
                icsi[length++] = character;
        }
        icsi[length] = '\0';
        services |= mcx_services_in_icsi_list(icsi);
    }
    return services;
}

/* `tag` lacks its "+". As with the ICSIs, MCData's sub-services count. */
static guint service_of_tag(McxSlice tag)
{
    for (McxService service = MCX_SERVICE_MCPTT; service < MCX_SERVICE_COUNT; service++) {
        McxSlice rest = tag;
        if (mcx_slice_skip(&rest, mcx_service_names(service)->feature_tag + 1) &&
            (mcx_slice_is_empty(rest) || (service == MCX_SERVICE_MCDATA && *rest.start == '.')))
            return MCX_SERVICE_BIT(service);
    }
    return 0;
}

static gboolean is_name_character(char character)
{
    return g_ascii_isalnum(character) || character == '.' || character == '-' || character == '_';
}

static McxSlice pop_feature_value(McxSlice *rest)
{
    mcx_slice_span(rest, mcx_is_blank);
    if (!mcx_slice_skip(rest, "="))
        return (McxSlice){0};
    mcx_slice_span(rest, mcx_is_blank);
    char terminator = mcx_slice_skip(rest, "\"") ? '"' : ';';
    McxSlice value = mcx_slice_up_to(*rest, terminator);
    rest->start = value.end;
    return value;
}

/* Anything between two names separates them, since real stacks leave semicolons out. */
static gboolean pop_feature(McxSlice *rest, McxSlice *name, McxSlice *value)
{
    while (rest->start < rest->end && !is_name_character(*rest->start))
        rest->start++;
    *name = mcx_slice_span(rest, is_name_character);
    *value = pop_feature_value(rest);
    return !mcx_slice_is_empty(*name);
}

static void add_accept_contact(McxAcceptContact *accept_contact, McxSlice features)
{
    guint tags = 0, icsis = 0;
    gboolean require = FALSE, explicit = FALSE;
    for (McxSlice name, value; pop_feature(&features, &name, &value);) {
        if (mcx_slice_is(name, "require"))
            require = TRUE;
        else if (mcx_slice_is(name, "explicit"))
            explicit = TRUE;
        else if (mcx_slice_is(name, "g.3gpp.icsi-ref"))
            icsis |= services_in_icsis(value);
        else if (!mcx_slice_is(value, "false"))
            tags |= service_of_tag(name);
    }
    accept_contact->named |= tags | icsis;
    if (require && explicit) {
        accept_contact->required_tags |= tags;
        accept_contact->required_icsis |= icsis;
    }
}

McxAcceptContact mcx_mc_headers_accept_contact(const McxHeaders *headers)
{
    McxAcceptContact accept_contact = {0};
    McxHeaderValues values = mcx_headers_values(headers, MCX_HEADER_ACCEPT_CONTACT);
    for (McxSlice value; mcx_headers_next_value(&values, &value);)
        add_accept_contact(&accept_contact, value);
    return accept_contact;
}

guint mcx_mc_headers_services(const McxHeaders *headers)
{
    static const McxHeaderId ids[] = {MCX_HEADER_ASSERTED_SERVICE, MCX_HEADER_ASSERTED_SERVICE_ID,
                                      MCX_HEADER_PREFERRED_SERVICE};
    guint services = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
        McxHeaderValues values = mcx_headers_values(headers, ids[i]);
        for (McxSlice value; mcx_headers_next_value(&values, &value);)
            services |= services_in_icsis(value);
    }
    return services;
}

/* In `399 host "120 text"`, what follows the quote; or the host, if a stack forgot the quotes. */
static McxSlice warning_text(McxSlice value)
{
    const char *quote = mcx_slice_find(value, '"');
    if (quote < value.end)
        return mcx_slice_trim(mcx_slice_from(value, quote + 1));
    guint32 code;
    if (!mcx_header_value_pop_number(&value, &code) || code != MISCELLANEOUS_WARNING)
        return (McxSlice){0};
    value = mcx_slice_trim(value);
    return mcx_slice_trim(mcx_slice_from(value, mcx_slice_find(value, ' ')));
}

static guint mc_code(McxSlice value)
{
    McxSlice text = warning_text(value);
    guint32 code;
    if (!mcx_header_value_pop_number(&text, &code) || code < FIRST_MC_CODE || code > LAST_MC_CODE)
        return 0;
    /* Not the start of an address or a longer word. */
    return mcx_slice_is_empty(text) || (*text.start != '.' && !g_ascii_isalpha(*text.start)) ? code : 0;
}

guint mcx_mc_headers_warning(const McxHeaders *headers, McxSlice *value)
{
    McxHeaderValues values = mcx_headers_values(headers, MCX_HEADER_WARNING);
    while (mcx_headers_next_value(&values, value)) {
        guint code = mc_code(*value);
        if (code)
            return code;
    }
    *value = headers->first[MCX_HEADER_WARNING];
    return 0;
}

#include <string.h>

#include "base/limit.h"
#include "base/uri.h"

static McxUri parse(const char *text)
{
    return mcx_uri_parse(text, strlen(text));
}

static void test_bare_form(void)
{
    static const char *const cases[][2] = {
        {"  SIP:Driver@RAIL.Example \r\n", "sip:Driver@rail.example"},
        {"<sip:a@h;transport=tcp?subject=x>;tag=1", "sip:a@h"},
        {"sip:a@h;tag=1", "sip:a@h"},
        {"Cab 7 <sip:a@h>", "sip:a@h"},
        {"\"a <sip:b@h>, \\\" c\" <sip:a@h>", "sip:a@h"},
        {"\"never closed <sip:a@h>;tag=1", "sip:a@h"},
        {"< sip:a@h >", "sip:a@h"},
        {"<sip:a@h", "sip:a@h"},
        {"sip:a:password@h", "sip:a@h"},
        {"sip:%61%2Db@h", "sip:a-b@h"},
        {"sip:a%00b%4@h", "sip:a%00b%4@h"},
        {"sip:a;b?c@h", "sip:a;b?c@h"},
        {"sip:a@h:5060", "sip:a@h"},
        {"sip:a@h:5061", "sip:a@h:5061"},
        {"sips:a@h:5061", "sips:a@h"},
        {"sip:[2001:DB8::1]:5060;lr", "sip:[2001:db8::1]"},
        {"sip:192.0.2.1;+sip.instance=\"<urn:x@y>\"", "sip:192.0.2.1"},
        {"sip:+1-555@h;user=phone", "sip:+1555@h"},
        {"sip:%2B1-555;npdi@h", "sip:+1555@h"},
        {"sip:cab.7-north@h;user=phone", "sip:cab.7-north@h"},
        {"sip:7-1@h", "sip:7-1@h"},
        {"TEL:+1-(555).01;phone-context=x", "tel:+155501"},
        {"tel:g-101", "tel:g-101"},
        {"tel:101-north", "tel:101-north"},
        {"<grp:Alpha>", "grp:Alpha"},
        {" \t", ""},
        {"<>", ""},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bare = mcx_uri_bare(cases[i][0]);
        g_assert_cmpstr(bare, ==, cases[i][1]);
    }
}

static void test_equality(void)
{
    static const struct {
        const char *one, *other;
        gboolean equal;
    } cases[] = {
        {"tel:+1-555", "sip:+1555@h;user=phone", TRUE},
        {"tel:+1-555", "<sip:+1555;npdi@h;lr;USER=Phone>", TRUE},
        {"tel:+1-555", "sip:+1555@h", FALSE},
        {"tel:+1-555", "sip:+1555@h;user=phoney", FALSE},
        {"sip:+1-555@h;user=phone", "sip:+1-555@h", TRUE},
        {"sip:+1555@h;user=phone", "sip:+1555@other;user=phone", FALSE},
        {"sip:a@h", "sip:A@h", FALSE},
        {"sip:a@h", "sips:a@h", FALSE},
        {"", "", FALSE},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        McxUri one = parse(cases[i].one), other = parse(cases[i].other);
        g_assert_cmpint(mcx_uri_equal(&one, &other), ==, cases[i].equal);
        g_assert_cmpint(mcx_uri_equal(&other, &one), ==, cases[i].equal);
        mcx_struct_clear(&mcx_uri_desc, &one);
        mcx_struct_clear(&mcx_uri_desc, &other);
    }
}

static gboolean host_is_address(const char *text)
{
    McxUri uri = parse(text);
    gboolean result = mcx_uri_host_is_address(&uri);
    mcx_struct_clear(&mcx_uri_desc, &uri);
    return result;
}

static void test_address_hosts(void)
{
    g_assert_true(host_is_address("sip:ue@192.0.2.1:5070"));
    g_assert_true(host_is_address("sip:[2001:db8::1]"));
    g_assert_false(host_is_address("sip:192.0.2.1@rail.example"));
    g_assert_false(host_is_address("sip:ue@192.0.2.1.example"));
    g_assert_false(host_is_address("tel:192.0.2.1"));
}

static void test_length_limit(void)
{
    g_autofree char *filler = g_strnfill(MCX_MAX_URI_LENGTH, 'a');
    g_autofree char *long_name = g_strdup_printf("%s <sip:a@h>", filler);
    g_autofree char *long_uri = g_strdup_printf("<sip:%s@h>", filler);
    g_assert_false(mcx_uri_is_too_long(long_name, strlen(long_name)));
    g_assert_true(mcx_uri_is_too_long(long_uri, strlen(long_uri)));
    g_autofree char *bare = mcx_uri_bare(long_uri);
    g_assert_cmpuint(strlen(bare), ==, MCX_MAX_URI_LENGTH);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/uri/bare-form", test_bare_form);
    g_test_add_func("/uri/equality", test_equality);
    g_test_add_func("/uri/address-hosts", test_address_hosts);
    g_test_add_func("/uri/length-limit", test_length_limit);
    return g_test_run();
}

/* Every difference between the Wireshark series that we build for: 4.0, 4.2, 4.4 and 4.6. */
#pragma once

#include <ws_version.h>

#define MCX_WIRESHARK_SINCE(major, minor)                                                                    \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

/* tshark -T fields makes every dissector build all its items. Later series build only those that it prints.
 */
#define MCX_FIELDS_NEED_VISIBLE_TREE (!MCX_WIRESHARK_SINCE(4, 4))

/* A conversation filter's callbacks have user data from 4.2. */
#if MCX_WIRESHARK_SINCE(4, 2)
#define MCX_FILTER_PARAMETERS(pinfo) packet_info *pinfo, void *data G_GNUC_UNUSED
#define MCX_REGISTER_CONVERSATION_FILTER(...) register_conversation_filter(__VA_ARGS__, NULL)
#else
#define MCX_FILTER_PARAMETERS(pinfo) packet_info *pinfo
#define MCX_REGISTER_CONVERSATION_FILTER(...) register_conversation_filter(__VA_ARGS__)
#endif

/* 4.4 has C's bool in place of gboolean, renames the menu groups, and asks a plugin what it is. */
#if MCX_WIRESHARK_SINCE(4, 4)
#include <wsutil/plugins.h>
typedef bool McxEpanBool;
#define MCX_TELEPHONY_MENU REGISTER_TELEPHONY_GROUP_UNSORTED
#define MCX_DESCRIBE_PLUGIN                                                                                  \
    WS_DLL_PUBLIC_DEF uint32_t plugin_describe(void);                                                        \
    uint32_t plugin_describe(void)                                                                           \
    {                                                                                                        \
        return WS_PLUGIN_DESC_DISSECTOR;                                                                     \
    }
#else
typedef int McxEpanBool;
#define MCX_TELEPHONY_MENU REGISTER_STAT_GROUP_TELEPHONY
#define MCX_DESCRIBE_PLUGIN
#endif

/* From 4.6 the function that starts a -z statistic returns whether it could; before, it exits if not. */
#if MCX_WIRESHARK_SINCE(4, 6)
typedef bool McxStatResult;
#define MCX_STAT_RETURN(started) return (started)
#else
typedef void McxStatResult;
#define MCX_STAT_RETURN(started)                                                                             \
    if (!(started))                                                                                          \
    exit(1)
#endif

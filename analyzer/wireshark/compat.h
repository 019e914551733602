/* Every difference between the Wireshark series that we build for: 4.0, 4.2, 4.4 and 4.6. */
#pragma once

/* The headers of 4.2 use bool without including its definition. */
#include <stdbool.h>
#include <ws_version.h>

#define MCX_WIRESHARK_SINCE(major, minor)                                                                    \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

/* After a frame's first visit, a tree for filtering has no item for a protocol that the filter does not name.
 */
#define MCX_REVISITS_LACK_PROTOCOLS MCX_WIRESHARK_SINCE(4, 2)

/*
 * From 4.2 a column is also a field, whose value is taken before any postdissector has written to it.
 * Only 4.4 exports the function that sets it again.
 */
#if MCX_WIRESHARK_SINCE(4, 4)
#define MCX_SET_COLUMN_FIELD(field, text) fvalue_set_string((field)->value, text)
#else
#define MCX_SET_COLUMN_FIELD(field, text) ((void)(field), (void)(text))
#endif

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

/* The rest is for the command, which drives libwiretap and epan itself. */

/* 4.2 turns these names round. */
#if !MCX_WIRESHARK_SINCE(4, 2)
#define FT_IS_STRING IS_FT_STRING
#define FT_IS_UINT IS_FT_UINT
#endif

/* 4.6 renames these, and keeps a packet's bytes inside its record, not in a buffer beside it. */
#if MCX_WIRESHARK_SINCE(4, 6)
#define MCX_CONFIGURATION_INIT(program) configuration_init(program)
#define MCX_RECORD_INIT(record) wtap_rec_init(record, 0)
#define MCX_RECORD_READ(file, record, buffer, ...) wtap_read(file, record, __VA_ARGS__)
#define MCX_RECORD_BYTES(record, buffer) ws_buffer_start_ptr(&(record)->data)
#define MCX_RECORD_LEND(record, bytes)                                                                       \
    ((record)->rec_type_name = "Frame",                                                                      \
     (record)->data = (Buffer){(uint8_t *)(bytes), (record)->rec_header.packet_header.caplen, 0,             \
                               (record)->rec_header.packet_header.caplen},                                   \
     (record))
#define MCX_RECORD_WRITE(dumper, record, bytes, ...)                                                         \
    wtap_dump(dumper, MCX_RECORD_LEND(record, bytes), __VA_ARGS__)
#define MCX_RECORD_DISSECT(result, file_type, record, bytes, frame)                                          \
    epan_dissect_run(result, file_type, MCX_RECORD_LEND(record, bytes), frame, NULL)
#else
#define get_data_source_description get_data_source_name
#define MCX_CONFIGURATION_INIT(program) configuration_init(program, NULL)
#define MCX_RECORD_INIT(record) wtap_rec_init(record)
#define MCX_RECORD_READ(...) wtap_read(__VA_ARGS__)
#define MCX_RECORD_BYTES(record, buffer) ws_buffer_start_ptr(buffer)
#define MCX_RECORD_WRITE(...) wtap_dump(__VA_ARGS__)
#define MCX_RECORD_DISSECT(result, file_type, record, bytes, frame)                                          \
    epan_dissect_run(result, file_type, record,                                                              \
                     tvb_new_real_data(bytes, (record)->rec_header.packet_header.caplen,                     \
                                       (int)CLAMP((record)->rec_header.packet_header.len,                    \
                                                  (record)->rec_header.packet_header.caplen, G_MAXINT)),     \
                     frame, NULL)
#endif

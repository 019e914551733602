/* What Wireshark loads, and the postdissector that leads each frame through the analysis. */
#include <epan/packet.h>
#include <epan/tap.h>

#include "bodies/bodies.h"
#include "conversation_filter.h"
#include "file_state.h"
#include "frame_view.h"
#include "live.h"
#include "mcx/analyzer.h"
#include "pdu_offsets.h"
#include "preferences.h"
#include "tables.h"
#include "wireshark/compat.h"
#include "wireshark/epan_extract.h"

WS_DLL_PUBLIC_DEF const char plugin_version[] = MCX_VERSION;
WS_DLL_PUBLIC_DEF const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
WS_DLL_PUBLIC_DEF const int plugin_want_minor = WIRESHARK_VERSION_MINOR;
WS_DLL_PUBLIC_DEF void plugin_register(void);
MCX_DESCRIBE_PLUGIN

static dissector_handle_t postdissector;
static int tap;
static guint findings_shown; /* of the frame index's, on first visits */
static gboolean pass_begins;

static int dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data G_GNUC_UNUSED)
{
    mcx_live_enter(pinfo);
    tap_queue_packet(tap, pinfo, NULL);

    guint first_new = findings_shown;
    if (PINFO_FD_VISITED(pinfo)) {
        mcx_file_state_prepare_revisit(pass_begins);
    } else {
        mcx_pdu_offsets_save(pinfo, tree);
        mcx_file_state_process_frame(pinfo, tree);
        findings_shown = mcx_file_state.frames->findings->len;
    }
    pass_begins = FALSE;

    return mcx_frame_view_show(&(McxTreeCtx){pinfo, tvb, tree}, first_new) ? (int)tvb_captured_length(tvb)
                                                                           : 0;
}

static void on_pass(void *listener G_GNUC_UNUSED)
{
    pass_begins = TRUE;
}

static void open_capture(void)
{
    /* Wanting fields makes Wireshark build a tree, which a disabled protocol should not cost. */
    gboolean enabled = proto_is_protocol_enabled(find_protocol_by_id(mcx_ids.protocol));
    set_postdissector_wanted_hfids(postdissector, enabled ? mcx_epan_extract_fields() : NULL);
    findings_shown = 0;
    mcx_file_state_begin();
}

static void close_capture(void)
{
    mcx_tap_cli_collect();
    mcx_dialogs_forget();
    mcx_file_state_end();
}

static void register_protocols(void)
{
    mcx_fields_register();
    mcx_bodies_register(mcx_ids.protocol);
    mcx_preferences_register(mcx_ids.protocol);
    mcx_conversation_filter_register();
    mcx_dialogs_register();
    mcx_tap_cli_register();
    tap = register_tap(MCX_TAP);

    postdissector = create_dissector_handle(dissect, mcx_ids.protocol);
    register_postdissector(postdissector);
    register_init_routine(open_capture);
    register_postseq_cleanup_routine(mcx_file_state_finish);
    register_cleanup_routine(close_capture);
    register_shutdown_routine(mcx_modules_release);
}

static void hand_off(void)
{
    mcx_bodies_handoff();
    /* A listener's reset is the only sign that a pass over all frames begins. */
    g_autoptr(GString) error =
        register_tap_listener(MCX_TAP, &pass_begins, NULL, TL_IS_DISSECTOR_HELPER, on_pass, NULL, NULL, NULL);
    g_warn_if_fail(!error);
}

void plugin_register(void)
{
    static const proto_plugin plugin = {register_protocols, hand_off};
    proto_register_plugin(&plugin);
}

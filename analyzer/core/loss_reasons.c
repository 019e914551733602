/* The kinds of traffic that a capture lacks or that cannot be read. */
#include "mcx/event.h"

const McxLossInfo mcx_loss_infos[MCX_LOSS_COUNT] = {
    [MCX_LOSS_ESP] = {"esp", MCX_LOSS_IS_ENCODED, "encrypted ESP packet", "ESP that could not be decoded",
                      "give the keys with -o esp.enable_encryption_decode:TRUE and -o uat:esp_sa:..."},
    [MCX_LOSS_TLS] = {"tls", MCX_LOSS_IS_ENCODED, "encrypted TLS packet", "TLS that could not be decoded",
                      "give a key log with -o tls.keylog_file:FILE"},
    [MCX_LOSS_TCP_HOLE] = {"tcp-hole", MCX_LOSS_IS_MISSING, "TCP stream hole",
                           "TCP data that the capture lacks",
                           "the capture lost packets, so check the probe's drops"},
    [MCX_LOSS_FRAGMENT] = {"fragment", MCX_LOSS_IS_MISSING, "incomplete IP datagram",
                           "IP fragments that the capture lacks",
                           "fragments are missing, as when a capture filter selects by port"},
    [MCX_LOSS_CUT] = {"cut", MCX_LOSS_IS_CUT, "cut packet", "packets that the snap length cut",
                      "capture again with the full snap length (-s 0)"},
};

char *mcx_loss_advice(const McxCounters *counters, McxLossReason reason)
{
    guint64 count = counters->unreadable[reason];
    if (count == 0)
        return NULL;
    return g_strdup_printf("%" G_GUINT64_FORMAT " %s%s could not be read: %s", count,
                           mcx_loss_infos[reason].thing, count == 1 ? "" : "s",
                           mcx_loss_infos[reason].advice);
}

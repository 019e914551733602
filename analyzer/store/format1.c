#include "store/format1.h"

#include "base/struct_desc.h"
#include "sip/sip.h"

McxStoredEvent *mcx_format1_decode_event(McxSlice bytes)
{
    McxInputEvent *event = mcx_struct_decode(&mcx_event_desc, bytes.start, mcx_slice_length(bytes));
    if (!event)
        return NULL;
    McxStoredEvent *stored = g_new(McxStoredEvent, 1);
    *stored = (McxStoredEvent){*event, .is_format1 = TRUE};
    g_free(event);
    return stored;
}

/* Whatever their bodies, it kept every REGISTER and the final responses to these methods. */
gboolean mcx_format1_would_hold(const McxStoredEvent *stored)
{
    static const char *const methods[] = {"register", "message", "publish", "invite", "notify"};
    const McxSipPdu *pdu = stored->event.pdu;
    McxSip sip;
    if (!pdu)
        return TRUE;
    if (!mcx_sip_parse(&sip, mcx_slice_of(pdu->data, pdu->size), pdu->cut) || !mcx_sip_is_identifiable(&sip))
        return FALSE;
    if (!sip.status)
        return mcx_slice_is(sip.method, "register");
    for (gsize i = 0; sip.status >= 200 && i < G_N_ELEMENTS(methods); i++)
        if (mcx_slice_is(sip.method, methods[i]))
            return TRUE;
    return FALSE;
}

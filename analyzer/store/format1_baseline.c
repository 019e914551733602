#include "store/format1_baseline.h"

GBytes *mcx_format1_convert_baseline(GBytes *state)
{
    return g_bytes_ref(state);
}

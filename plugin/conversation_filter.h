/* The conversation filter "MC user". */
#pragma once

void mcx_conversation_filter_register(void);

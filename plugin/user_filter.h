/* The conversation filter "MC user". */
#pragma once

void mcx_user_filter_register(void);

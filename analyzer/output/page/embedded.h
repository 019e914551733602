/* The page's fixed parts, which embed.cmake compiles in. */
#pragma once

extern const char mcx_page_style[];
extern const char mcx_page_script[];
extern const char mcx_page_leaflet[];
extern const char mcx_page_leaflet_licence[];

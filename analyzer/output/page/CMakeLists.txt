# The HTML report's style and scripts are compiled in, with Leaflet for its map.
find_path(MCX_LEAFLET_DIR leaflet.min.js PATHS /usr/share /usr/local/share PATH_SUFFIXES javascript/leaflet
          DOC "The folder of leaflet.min.js and leaflet.css")
if(NOT MCX_LEAFLET_DIR)
    message(FATAL_ERROR "Leaflet was not found. Install libjs-leaflet, or set MCX_LEAFLET_DIR.")
endif()

set(page ${CMAKE_CURRENT_SOURCE_DIR})
set(modules dom data format message ladder timeline findings users map main)
list(TRANSFORM modules REPLACE ".+" "${page}/\\0.js")
add_custom_command(OUTPUT embedded.c
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.c -DLEAFLET=${MCX_LEAFLET_DIR} "-DMODULES=${modules}"
            -P ${page}/embed.cmake
    DEPENDS ${modules} ${page}/embed.cmake ${page}/report.css ${page}/leaflet-licence.txt
            ${MCX_LEAFLET_DIR}/leaflet.min.js ${MCX_LEAFLET_DIR}/leaflet.css
    VERBATIM)
add_library(mcx_page STATIC embedded.c)
target_link_libraries(mcx_page PRIVATE mcx_base)
target_link_libraries(mcx_output PRIVATE mcx_page)

file(GLOB sources CONFIGURE_DEPENDS *.c bodies/*.c)
add_library(mcx MODULE ${sources})
target_include_directories(mcx PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mcx PRIVATE mcx_results mcx_wireshark mcx_store)
mcx_check_includes(mcx ${CMAKE_CURRENT_SOURCE_DIR} base sip body net results wireshark store)

# Laid out as Wireshark's plugin folder is, so that WIRESHARK_PLUGIN_DIR can point at it.
set_target_properties(mcx PROPERTIES PREFIX ""
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/plugins/${WIRESHARK_SERIES}/epan)

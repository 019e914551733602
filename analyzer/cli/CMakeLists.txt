file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(mcxcheck ${sources})
target_compile_definitions(mcxcheck PRIVATE MCX_WIRESHARK_VERSION="${WIRESHARK_VERSION}"
                           MCX_WIRESHARK_SERIES="${WIRESHARK_SERIES}")
target_link_libraries(mcxcheck PRIVATE mcx_evidence mcx_report mcx_store mcx_capture mcx_engine)

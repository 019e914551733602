# A static library of every C file in the given folders.
function(mcx_library name)
    list(TRANSFORM ARGN APPEND /*.c OUTPUT_VARIABLE patterns)
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})
    add_library(${name} STATIC ${sources})
endfunction()

# The engine: all that knows nothing of Wireshark, files or output formats.
mcx_library(mcx_engine base body capture/transport geo replay rules sip)
target_include_directories(mcx_engine PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(mcx_engine PUBLIC PkgConfig::GLIB PkgConfig::LIBXML2 PkgConfig::JANSSON PkgConfig::ZLIB m)

add_subdirectory(capture)
add_subdirectory(store)
add_subdirectory(report)
add_subdirectory(evidence)
add_subdirectory(cli)

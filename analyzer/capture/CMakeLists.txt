# What the plugin shares with the command.
add_library(mcx_harvest STATIC harvest.c)
target_include_directories(mcx_harvest PUBLIC ${PROJECT_SOURCE_DIR}/plugin) # for compat.h
target_link_libraries(mcx_harvest PUBLIC mcx_engine PkgConfig::WIRESHARK)

find_library(WIRETAP_LIBRARY wiretap HINTS ${WIRESHARK_LIBRARY_DIRS} REQUIRED)
add_library(mcx_capture STATIC decode_as.c dissection.c feed.c file.c folder.c lookahead.c pump.c reader.c supply.c
            wireshark.c)
target_link_libraries(mcx_capture PUBLIC mcx_harvest ${WIRETAP_LIBRARY})

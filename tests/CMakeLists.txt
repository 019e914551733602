function(mcx_test_program name)
    add_executable(${name} ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name} PRIVATE mcx_evidence mcx_store mcx_output)
endfunction()

# Unit tests: one program for each unit/test_*.c.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
    get_filename_component(name ${source} NAME_WE)
    mcx_test_program(${name} ${source})
    add_test(NAME unit/${name} COMMAND ${name})
endforeach()

# Fuzz targets: fuzz/fuzz_NAME.c, tested by replaying fuzz/corpus/NAME.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(source ${fuzz_targets})
    get_filename_component(name ${source} NAME_WE)
    string(REPLACE fuzz_ ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus/ corpus ${name})
    if(MCX_FUZZ)
        mcx_test_program(${name} ${source})
        target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    else()
        mcx_test_program(${name} ${source} fuzz/replay_corpus.c)
        add_test(NAME fuzz/${name} COMMAND ${name} ${corpus})
    endif()
endforeach()

# End-to-end tests: one for each TOPIC/test_*.py, labelled with its topic.
# The system's Python comes first, since it sees the modules that the package manager installs.
find_program(MCX_PYTHON python3 HINTS /usr/bin)
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(source ${python_tests})
    get_filename_component(topic ${source} DIRECTORY)
    string(REGEX REPLACE "\\.py$" "" name ${source})
    add_test(NAME ${name} COMMAND ${MCX_PYTHON} -B -m pytest -q -p no:cacheprovider ${source}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES LABELS ${topic} TIMEOUT 1200 SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in"
                         ENVIRONMENT MCX_BUILD_DIR=${PROJECT_BINARY_DIR})
endforeach()

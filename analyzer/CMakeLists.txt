# mcx_folder(NAME [USES FOLDER...] [LINKS LIBRARY...]) makes the library mcx_NAME of a folder's C files.
# They may include base/, the public headers, and the folders that NAME uses. Those must stand above it here,
# so no circle can be declared, and an include that is not declared stops the build.
function(mcx_folder name)
    cmake_parse_arguments(PARSE_ARGV 1 FOLDER "" "" "USES;LINKS")
    set(libraries)
    foreach(used ${FOLDER_USES})
        if(NOT TARGET mcx_${used})
            message(FATAL_ERROR "${name}/ may use only the folders above it, and ${used}/ is none of them.")
        endif()
        list(APPEND libraries mcx_${used})
    endforeach()
    file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
    add_library(mcx_${name} STATIC ${sources})
    target_include_directories(mcx_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/include)
    target_link_libraries(mcx_${name} PUBLIC ${libraries} ${FOLDER_LINKS})
    mcx_check_includes(mcx_${name} ${CMAKE_CURRENT_SOURCE_DIR}/${name} base ${name} ${FOLDER_USES})
endfunction()

# mcx_check_includes(TARGET PATH FOLDER...) lets the files under PATH include only these folders and the public headers.
function(mcx_check_includes target path)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${path}/*.[ch])
    get_filename_component(name ${path} NAME)
    set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check_includes.cmake)
    add_custom_command(OUTPUT ${name}.includes
        COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" "-DALLOWED=${ARGN}" -P ${script}
        COMMAND ${CMAKE_COMMAND} -E touch ${name}.includes
        DEPENDS ${files} ${script} COMMENT "" VERBATIM)
    target_sources(${target} PRIVATE ${name}.includes)
endfunction()

find_library(WIRETAP_LIBRARY wiretap HINTS ${WIRESHARK_LIBRARY_DIRS} REQUIRED)

mcx_folder(base LINKS PkgConfig::GLIB PkgConfig::JANSSON m)
mcx_check_includes(mcx_base ${CMAKE_CURRENT_SOURCE_DIR}/include)
mcx_folder(sip USES base LINKS PkgConfig::ZLIB)
mcx_folder(body USES base LINKS PkgConfig::LIBXML2)
mcx_folder(geo USES base)
mcx_folder(net USES sip)
mcx_folder(core USES sip body)
mcx_folder(procedures USES core body geo)
# What the public headers declare.
add_library(mcx_analyzer INTERFACE)
target_link_libraries(mcx_analyzer INTERFACE mcx_procedures)

mcx_folder(results USES base LINKS mcx_analyzer)
mcx_folder(wireshark USES sip net LINKS PkgConfig::WIRESHARK ${WIRETAP_LIBRARY})
mcx_folder(input USES net wireshark LINKS mcx_analyzer)
mcx_folder(store USES sip geo LINKS mcx_analyzer PkgConfig::SQLITE)
file(GLOB_RECURSE hashed CONFIGURE_DEPENDS *.[ch])
list(FILTER hashed INCLUDE REGEX "/analyzer/(base|body|core|geo|include|procedures|sip|store)/")
add_custom_command(OUTPUT source_hash.h DEPENDS ${hashed} COMMENT "" VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DFILES=${hashed}" -DOUTPUT=source_hash.h -P ${CMAKE_CURRENT_SOURCE_DIR}/store/source_hash.cmake)
target_sources(mcx_store PRIVATE source_hash.h)
target_include_directories(mcx_store PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
mcx_folder(output USES geo results)
add_subdirectory(output/page)
mcx_folder(evidence USES sip net wireshark input results)

file(GLOB sources CONFIGURE_DEPENDS cli/*.c)
add_executable(mcxcheck ${sources})
target_compile_definitions(mcxcheck PRIVATE MCX_WIRESHARK_VERSION="${WIRESHARK_VERSION}"
                           MCX_WIRESHARK_SERIES="${WIRESHARK_SERIES}")
target_link_libraries(mcxcheck PRIVATE mcx_evidence mcx_output mcx_store mcx_input)
mcx_check_includes(mcxcheck ${CMAKE_CURRENT_SOURCE_DIR}/cli base cli input store output evidence)

# Where things go depends on who installs, which is not known until then: see destinations.cmake.in.
pkg_get_variable(WIRESHARK_PREFIX wireshark prefix)
configure_file(destinations.cmake.in destinations.cmake @ONLY)
configure_file(mcxcheck.1.in mcxcheck.1 @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/destinations.cmake)

install(TARGETS mcxcheck)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mcxcheck.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME mcxcheck DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES completion.zsh RENAME _mcxcheck DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/\${MCX_ZSH_FOLDER}")
install(FILES ../LICENSE ../analyzer/output/page/leaflet-licence.txt DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ../README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ../docs ../samples DESTINATION ${CMAKE_INSTALL_DOCDIR}
        REGEX "/(docs/(generators|CMakeLists.txt)|samples/lab)$" EXCLUDE)

# install() puts a destination that it cannot see to be absolute below the prefix, so the prefix moves for the plugin.
install(CODE [[set(CMAKE_INSTALL_PREFIX "${MCX_PLUGIN_FOLDER}")]])
install(TARGETS mcx LIBRARY DESTINATION epan)
install(CODE [[set(CMAKE_INSTALL_PREFIX "${MCX_PREFIX}")]])
install(CODE "mcx_install_profile()")

# The .deb. A plugin loads only in the series it was built for.
string(REGEX MATCH "^([0-9]+)\\.([0-9]+)" _ ${WIRESHARK_SERIES})
math(EXPR next_minor "${CMAKE_MATCH_2} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "wireshark-common (>= ${WIRESHARK_SERIES}), wireshark-common (<< ${CMAKE_MATCH_1}.${next_minor})")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS tshark)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS wireshark)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_RELEASE 1+ws${WIRESHARK_SERIES})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mcxcheck project")
set(CPACK_PACKAGE_DESCRIPTION "The mcxcheck command, and the plugin and profile for Wireshark ${WIRESHARK_SERIES}.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_SET_DESTDIR ON)
set(CPACK_STRIP_FILES ON)
include(CPack)

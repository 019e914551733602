# Writes OUTPUT, a C file with what embedded.h declares.
# MODULES are this folder's scripts, each after those that it imports. LEAFLET is the folder of leaflet.min.js.

set(code "#include \"output/page/embedded.h\"\n")

function(embed name text)
    # A browser turns CRLF into LF before it checks the hash of a script or style.
    string(REPLACE "\r" "" text "${text}")
    string(HEX "${text}" hex)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escapes "${hex}")
    set(code "${code}const char mcx_page_${name}[] = \"${escapes}\";\n" PARENT_SCOPE)
endfunction()

# Leaflet's images, source map and home page are never used. Without their addresses, a mail filter too can see
# that the page loads nothing.
file(READ ${LEAFLET}/leaflet.min.js leaflet)
file(READ ${LEAFLET}/leaflet.css leaflet_style)
foreach(text leaflet leaflet_style)
    string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" ${text} "${${text}}")
endforeach()
string(REGEX REPLACE " href=\"https://leafletjs[^\"]*\"" "" leaflet "${leaflet}")
string(REGEX REPLACE "url\\([^)]*\\)" "none" leaflet_style "${leaflet_style}")
embed(leaflet "${leaflet}")

file(READ ${CMAKE_CURRENT_LIST_DIR}/leaflet-licence.txt licence)
embed(leaflet_licence "${licence}")

file(READ ${CMAKE_CURRENT_LIST_DIR}/report.css style)
embed(style "${leaflet_style}\n${style}")

# Inline modules cannot import each other, so they are joined into one. Their top-level names must all differ.
foreach(module ${MODULES})
    file(READ ${module} text)
    string(APPEND script "${text}")
endforeach()
string(REGEX REPLACE "\nimport [^;]*;" "" script "${script}")
string(REPLACE "\nexport " "\n" script "${script}")
embed(script "${script}")

file(WRITE ${OUTPUT} "${code}")

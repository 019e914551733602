# Writes the header OUTPUT with a hash of FILES, so that no build uses the checkpoints of another.
foreach(file ${FILES})
    file(SHA256 ${file} file_hash)
    string(SHA256 hash "${hash}${file_hash}")
endforeach()
file(WRITE ${OUTPUT} "#define MCX_SOURCE_HASH \"${hash}\"\n")

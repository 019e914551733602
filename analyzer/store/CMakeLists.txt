mcx_library(mcx_store .)
target_link_libraries(mcx_store PUBLIC mcx_engine PRIVATE PkgConfig::SQLITE)

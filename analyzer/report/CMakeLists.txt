mcx_library(mcx_report .)
target_link_libraries(mcx_report PUBLIC mcx_engine)

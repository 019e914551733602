mcx_library(mcx_evidence .)
target_link_libraries(mcx_evidence PUBLIC mcx_capture mcx_engine)

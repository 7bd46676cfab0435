dcs_folder_library(dcs_decoder)
target_link_libraries(dcs_decoder PUBLIC dcs_dsp)
target_compile_definitions(dcs_decoder PRIVATE DCS_VERSION="${PROJECT_VERSION}")
target_compile_options(dcs_decoder PRIVATE -fassociative-math -fno-signed-zeros) # as in dsp/

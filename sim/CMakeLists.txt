dcs_folder_library(dcs_sim)
target_link_libraries(dcs_sim PUBLIC dcs_decoder)

add_library(dcs_radio_world STATIC air.cpp front_end.cpp)
target_link_libraries(dcs_radio_world PUBLIC PkgConfig::SOAPY PkgConfig::FFTW Threads::Threads)
set_target_properties(dcs_radio_world PROPERTIES CXX_VISIBILITY_PRESET hidden)

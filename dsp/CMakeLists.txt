dcs_folder_library(dcs_dsp)
target_link_libraries(dcs_dsp PUBLIC PkgConfig::VOLK ${FFTW_THREADS_LIBRARY} PkgConfig::FFTW
                                     ${LIQUID_LIBRARY} Threads::Threads m)

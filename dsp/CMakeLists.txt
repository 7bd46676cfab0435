dcs_folder_library(dcs_dsp)
target_link_libraries(dcs_dsp PUBLIC PkgConfig::VOLK ${FFTW_THREADS_LIBRARY} PkgConfig::FFTW
                                     ${LIQUID_LIBRARY} Threads::Threads m)
# Sums may be reordered, so that they vectorise. NaN and infinities keep their meaning.
target_compile_options(dcs_dsp PRIVATE -fassociative-math -fno-signed-zeros)

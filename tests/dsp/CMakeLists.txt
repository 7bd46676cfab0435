add_executable(viterbi_check viterbi_check.c)
target_link_libraries(viterbi_check PRIVATE dcs_decoder)
add_test(NAME viterbi_kernels COMMAND viterbi_check)

foreach(name stream ofdm symbol_fft estimator viterbi_list code_inverse)
  dcs_test(${name} dcs_decoder)
endforeach()

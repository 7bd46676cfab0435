# Each target runs as a seeded test. Where the whole build is instrumented for libFuzzer, as
# docs/development.md describes, libfuzzer_NAME is built too.
function(dcs_fuzz name runs)
  add_executable(fuzz_${name} fuzz_${name}.c seeded.c)
  target_link_libraries(fuzz_${name} PRIVATE dcs_decoder ${ARGN})
  add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${runs})
  if(DCS_SANITIZE MATCHES fuzzer-no-link)
    add_executable(libfuzzer_${name} fuzz_${name}.c)
    target_link_libraries(libfuzzer_${name} PRIVATE dcs_decoder ${ARGN} -fsanitize=fuzzer)
  endif()
endfunction()

dcs_fuzz(broadcast 100000)
dcs_fuzz(dci 600)
dcs_fuzz(recording 1500 dcs_plugin PkgConfig::ARCHIVE PkgConfig::ZLIB)

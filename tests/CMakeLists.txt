pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# dcs_test(NAME LIBRARY...): the cmocka program test_NAME.c of the current folder.
function(dcs_test name)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE ${ARGN} PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

# Debian's modules (zmq, numpy, SoapySDR) belong to its own Python, so that one is preferred.
find_program(DCS_PYTHON python3 HINTS /usr/bin REQUIRED)

# dcs_command_test(NAME): the unittest file test_NAME.py of the current folder, which can import
# support/command.py.
function(dcs_command_test name)
  add_test(NAME ${name} COMMAND ${DCS_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
    "DCISCOPE=${PROJECT_BINARY_DIR}/dciscope;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    "TSAN_OPTIONS=halt_on_error=1:suppressions=${PROJECT_SOURCE_DIR}/tests/support/tsan.supp")
  # No test loads a radio's module, or reads a USB tree, that it did not set up.
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    SOAPY_SDR_ROOT=/nonexistent DCISCOPE_USB_ROOT=/nonexistent)
endfunction()

dcs_add_subfolders()

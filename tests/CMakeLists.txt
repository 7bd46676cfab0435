pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# dcs_test(NAME LIBRARY...): the cmocka program test_NAME.c of the current folder.
function(dcs_test name)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE ${ARGN} PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

dcs_add_subfolders()

# Only the build without a sanitizer has a man page, and is what gets installed.
if(NOT DCS_SANITIZE)
  foreach(name completion installed_files install_packages symbols)
    dcs_command_test(${name})
    set_tests_properties(${name} PROPERTIES LABELS python)
  endforeach()
endif()

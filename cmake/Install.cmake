# Every path is relative to the prefix: udev, systemd, bash and SoapySDR all look in /usr/local too.
include(CMakePackageConfigHelpers)

install(TARGETS dciscope)
install(FILES packaging/completion.bash RENAME dciscope
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The man page is made from the command's own --help, so the command has to run here.
if(NOT CMAKE_CROSSCOMPILING AND NOT DCS_SANITIZE)
  set(man_page ${PROJECT_BINARY_DIR}/dciscope.1)
  add_custom_command(OUTPUT ${man_page}
    COMMAND sh ${PROJECT_SOURCE_DIR}/packaging/make-man $<TARGET_FILE:dciscope> ${man_page}
    DEPENDS dciscope packaging/make-man packaging/help-to-man.awk packaging/dciscope.1.in VERBATIM)
  add_custom_target(man ALL DEPENDS ${man_page})
  install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

install(TARGETS dcs_library EXPORT dciscope)
install(DIRECTORY include/dciscope TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dciscope)
install(EXPORT dciscope NAMESPACE dciscope:: FILE dciscopeConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(dciscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/dciscopeConfigVersion.cmake DESTINATION ${package_dir})

# Paths from the file's own place, so that `cmake --install --prefix` gives a true one.
file(RELATIVE_PATH pc_to_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/dciscope.pc.in dciscope.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/dciscope.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# SoapySDR loads modules only from a folder named after its ABI.
find_file(SOAPY_VERSION_HEADER SoapySDR/Version.h HINTS ${SOAPY_INCLUDEDIR} REQUIRED)
file(STRINGS ${SOAPY_VERSION_HEADER} soapy_abi REGEX "^#define SOAPY_SDR_ABI_VERSION ")
string(REGEX REPLACE ".*\"(.*)\".*" "\\1" soapy_abi "${soapy_abi}")
set(DCS_MODULE_DIR "" CACHE STRING "Where the SoapySDR module goes, if not under the prefix")
if(NOT DCS_MODULE_DIR)
  set(DCS_MODULE_DIR ${CMAKE_INSTALL_LIBDIR}/SoapySDR/modules${soapy_abi})
endif()
install(TARGETS dcs_module DESTINATION ${DCS_MODULE_DIR})

install(FILES udev/60-dciscope.rules DESTINATION lib/udev/rules.d)
install(FILES packaging/dciscope.service DESTINATION lib/systemd/system)
install(FILES packaging/dciscope.env DESTINATION ${CMAKE_INSTALL_DATADIR}/dciscope)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/dciscope USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(FILES packaging/debian/copyright TYPE DOC)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

add_custom_target(uninstall
  COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake
  WORKING_DIRECTORY ${PROJECT_BINARY_DIR} VERBATIM)

# The .deb that scripts/package makes.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dciscope project" CACHE STRING "The .deb's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
    "Finds every RNTI and scheduling grant (DCI) on an LTE cell's PDCCH and EPDCCH,
from a SoapySDR radio or a recording, and publishes them over ZeroMQ. Has the
dciscope command with its dashboard, the SoapySDR module driver=dciscope, and
the C library with its headers.")
# The library folder depends on the prefix, so a package must keep the one it was built for.
set(CPACK_PACKAGING_INSTALL_PREFIX ${CMAKE_INSTALL_PREFIX})
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "soapysdr-tools, libmatio${MATIO_SOVERSION}")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS soapysdr-module-all)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
foreach(file postinst prerm triggers)
  list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/debian/${file})
endforeach()

include(CPack)

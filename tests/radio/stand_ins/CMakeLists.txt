# Debian's own SoapySDR modules run on these stand-ins for the vendors' libraries. They are one
# library, for LD_PRELOAD. The folder real-drivers links to just the modules that it stands beneath.
add_library(dcs_stand_ins MODULE transfers.cpp)
target_link_libraries(dcs_stand_ins PRIVATE dcs_radio_world ${CMAKE_DL_LIBS})
set_target_properties(dcs_stand_ins PROPERTIES OUTPUT_NAME stand-ins
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/stand-ins)

set(folder ${PROJECT_BINARY_DIR}/real-drivers)
file(REMOVE_RECURSE ${folder})
file(MAKE_DIRECTORY ${folder})

set(missing_drivers FALSE CACHE INTERNAL "")
function(stand_in driver source module library header)
  find_library(DCS_${driver}_MODULE ${module} PATH_SUFFIXES SoapySDR/modules0.8)
  find_library(DCS_${driver}_LIBRARY ${library})
  find_path(DCS_${driver}_HEADERS ${header})
  if(NOT DCS_${driver}_MODULE OR NOT DCS_${driver}_LIBRARY OR NOT DCS_${driver}_HEADERS)
    message(WARNING "No driver=${driver}, so some radio tests are off: see scripts/packages/test.txt")
    set(missing_drivers TRUE CACHE INTERNAL "")
    return()
  endif()
  target_sources(dcs_stand_ins PRIVATE ${source})
  target_include_directories(dcs_stand_ins SYSTEM PRIVATE ${DCS_${driver}_HEADERS})
  target_link_libraries(dcs_stand_ins PRIVATE ${DCS_${driver}_LIBRARY})
  file(CREATE_LINK ${DCS_${driver}_MODULE} ${folder}/${driver}.so SYMBOLIC)
endfunction()

stand_in(rtlsdr rtlsdr.cpp rtlsdrSupport rtlsdr rtl-sdr.h)
stand_in(hackrf hackrf.cpp HackRFSupport hackrf libhackrf/hackrf.h)
stand_in(airspy airspy.cpp airspySupport airspy libairspy/airspy.h)
stand_in(bladerf bladerf.cpp bladeRFSupport bladeRF libbladeRF.h)
stand_in(lime limesuite.cpp LMS7Support LimeSuite lime/lms7_device.h)

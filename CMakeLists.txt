cmake_minimum_required(VERSION 3.18)
project(dciscope VERSION 0.1.0 DESCRIPTION "Passive LTE downlink control channel receiver"
        LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(DCS_TESTS "Build the tests (needs cmocka)" OFF)
option(DCS_BENCHMARKS "Build the benchmarks" OFF)
option(DCS_WERROR "Treat compiler warnings in the source as errors" OFF)
set(DCS_SANITIZE "" CACHE STRING "Sanitizers: address,undefined or thread")

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(dsp)
add_subdirectory(decoder)
add_subdirectory(sim)
add_subdirectory(plugin)
add_subdirectory(apps)

include(cmake/Library.cmake)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(DCS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DCS_BENCHMARKS)
  add_subdirectory(bench)
endif()

# A project of its own, built against an installed dciscope.
cmake_minimum_required(VERSION 3.18)
project(dciscope_example LANGUAGES C)

find_package(dciscope 0.1 REQUIRED)
add_executable(decode_file decode_file.c)
target_link_libraries(decode_file PRIVATE dciscope::dciscope)

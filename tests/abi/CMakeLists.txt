# Compiled against the released headers, and linked with today's shared library.
dcs_test(released_program dcs_library)
target_include_directories(test_released_program BEFORE PRIVATE released)
target_compile_definitions(test_released_program PRIVATE
                           RECORDING="${PROJECT_SOURCE_DIR}/tests/data/srsran-6prb.cs8")

# Language level, warnings and sanitizers.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 14)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)

# Complex products without the call that recovers infinities. This is GCC's -fcx-limited-range,
# spelt so that clang-tidy and clangd, which refuse that flag, can read compile_commands.json.
set(limited_range -ffast-math -fno-unsafe-math-optimizations -fno-finite-math-only)
add_compile_options("$<$<COMPILE_LANG_AND_ID:C,GNU>:${limited_range};-ffp-contract=fast>")
# These let plain loops vectorise. NaN, which marks unknown values, still works.
add_compile_options(-fno-math-errno -fno-trapping-math -fopenmp-simd -fno-semantic-interposition)

if(DCS_SANITIZE)
  add_compile_options(-fsanitize=${DCS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${DCS_SANITIZE})
  add_compile_definitions(DCS_NO_CLONES)
endif()

function(dcs_strict target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wvla -Wformat=2 -Wundef -Wcast-qual -Wfloat-conversion
    $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes -Wmissing-prototypes>
    $<$<BOOL:${DCS_WERROR}>:-Werror>)
endfunction()

# A static library of every C file under the current folder.
function(dcs_folder_library target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(${target} STATIC ${sources})
  dcs_strict(${target})
endfunction()

# Adds every folder of the current one that has a CMakeLists.txt.
function(dcs_add_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()

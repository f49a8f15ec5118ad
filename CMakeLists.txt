cmake_minimum_required(VERSION 3.25)
project(ionpilot VERSION 0.1.0 LANGUAGES CXX)

option(IONPILOT_TESTS "Build the tests" ON)
option(IONPILOT_BENCHMARKS "Build the benchmarks" ON)
option(IONPILOT_FUZZ "Build the fuzz targets, which needs Clang" OFF)
option(IONPILOT_LAYER_UNITS "One unit and one test program for each layer, not each folder: for builds made once" OFF)
option(IONPILOT_LAYER_TESTS "The same for the tests alone, so that the program is built as it is shipped" OFF)
set(IONPILOT_SANITIZE "" CACHE STRING "A value for -fsanitize=, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Without contraction, floating-point results, and so decisions, do not depend on whether the CPU has FMA.
add_compile_options(-Wall -Wextra -Wshadow -Werror -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
# An aggregate with a base is initialised as one flat list, of which only Clang warns.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-missing-braces>)
if(IONPILOT_SANITIZE)
    add_compile_options(-fsanitize=${IONPILOT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${IONPILOT_SANITIZE})
endif()
if(IONPILOT_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Adds every C++ file under the given folders to a target. Most of the time to build or lint goes on the libraries'
# headers and templates, so each folder compiles as one unit, or with IONPILOT_LAYER_UNITS the whole target does.
# File-local names must therefore be unique within a layer.
# A *_simd.cpp file includes itself once for each CPU target, so it stays apart.
function(ionpilot_sources target)
    list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
    foreach(source IN LISTS sources)
        set(group ${target})
        if(NOT IONPILOT_LAYER_UNITS)
            cmake_path(GET source PARENT_PATH folder)
            string(MAKE_C_IDENTIFIER "${target}_${folder}" group)
        endif()
        if(NOT source MATCHES "_simd\\.cpp$")
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
    target_sources(${target} PRIVATE ${sources})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

# A layer's folder is on the include path of the layers above it and of no other,
# so an include against tools -> daemon -> drivers -> realtime does not compile.
add_subdirectory(realtime)
add_subdirectory(drivers)
add_subdirectory(daemon)
add_subdirectory(tools)
include(tools/packaging/install.cmake)
if(IONPILOT_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

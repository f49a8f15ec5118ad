find_package(GTest REQUIRED)
find_library(rapidcheck_library rapidcheck REQUIRED)
include(GoogleTest)

if(IONPILOT_LAYER_TESTS)
    set(IONPILOT_LAYER_UNITS ON)
endif()

add_library(test_support STATIC)
ionpilot_sources(test_support support)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC IONPILOT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC realtime GTest::gmock GTest::gtest_main ${rapidcheck_library})

# The sanitizers look for other faults than the properties do, and make each case many times slower.
set(property_cases 100)
if(IONPILOT_SANITIZE)
    set(property_cases 20)
endif()

# One program for each folder of tests, named after it: tests/realtime/search builds test_realtime_search.
# The tests' own code is not optimised, which halves their build time.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE test_folders)
if(IONPILOT_LAYER_UNITS)
    list(TRANSFORM test_folders REPLACE "/.*" "")
endif()
list(REMOVE_DUPLICATES test_folders)
foreach(folder IN LISTS test_folders)
    string(MAKE_C_IDENTIFIER "test_${folder}" target)
    add_executable(${target})
    ionpilot_sources(${target} ${folder})
    target_compile_options(${target} PRIVATE -O0)
    if(folder MATCHES "^(realtime|drivers)(/|$)")
        target_link_libraries(${target} PRIVATE test_support ${CMAKE_MATCH_1})
    else()
        target_link_libraries(${target} PRIVATE test_support daemon)
    endif()
    if(folder MATCHES "^(tools|end_to_end)")
        add_dependencies(${target} ionpilot)
    endif()
    gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
        PROPERTIES LABELS ${folder} TIMEOUT 300 ENVIRONMENT "RC_PARAMS=seed=1 max_success=${property_cases}")
endforeach()

# The Python package, the pages and the Thermo bridge, against a real daemon. Only these need Python, Chromium and mono.
# They are the longest, and a COST makes ctest start them first.
if(NOT IONPILOT_SANITIZE)
    add_test(NAME PythonPackage COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/drivers/python/run.sh $<TARGET_FILE:ionpilot>)
    set_tests_properties(PythonPackage PROPERTIES LABELS drivers/python TIMEOUT 300 COST 20)
    add_test(NAME Pages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/pages/run.sh $<TARGET_FILE:ionpilot>)
    set_tests_properties(Pages PROPERTIES LABELS pages TIMEOUT 600 COST 20)
    add_subdirectory(drivers/thermo)
    add_test(NAME ExportedFiles COMMAND /usr/bin/python3 -B -m pytest --quiet -p no:cacheprovider
        ${CMAKE_CURRENT_SOURCE_DIR}/tools/exports)
    set_tests_properties(ExportedFiles PROPERTIES LABELS tools/exports TIMEOUT 300 ENVIRONMENT IONPILOT=$<TARGET_FILE:ionpilot>)
endif()

# The program as it is installed, met through shells and terminals.
if(NOT IONPILOT_SANITIZE)
    add_test(NAME InstalledProgram COMMAND /usr/bin/python3 -B -m pytest --quiet -p no:cacheprovider
        ${CMAKE_CURRENT_SOURCE_DIR}/tools/installed)
    set_tests_properties(InstalledProgram PROPERTIES LABELS tools/installed TIMEOUT 300 COST 10
        ENVIRONMENT "IONPILOT_BUILD=${PROJECT_BINARY_DIR}")
endif()

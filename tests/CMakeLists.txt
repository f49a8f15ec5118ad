find_package(GTest REQUIRED)
find_library(rapidcheck_library rapidcheck REQUIRED)
include(GoogleTest)

add_library(test_support STATIC)
ionpilot_sources(test_support support)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PRIVATE IONPILOT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC realtime GTest::gmock GTest::gtest_main ${rapidcheck_library})

# One program for each folder of tests, named after it: tests/realtime/search builds test_realtime_search.
# The tests' own code is not optimised, which halves their build time.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)
foreach(folder IN LISTS test_folders)
    string(MAKE_C_IDENTIFIER "test_${folder}" target)
    add_executable(${target})
    ionpilot_sources(${target} ${folder})
    target_compile_options(${target} PRIVATE -O0)
    if(folder MATCHES "^(realtime|drivers)/")
        target_link_libraries(${target} PRIVATE test_support ${CMAKE_MATCH_1})
    else()
        target_link_libraries(${target} PRIVATE test_support daemon)
    endif()
    gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
        PROPERTIES LABELS ${folder} TIMEOUT 300 ENVIRONMENT "RC_PARAMS=seed=1")
endforeach()

pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
find_package(fmt REQUIRED)

add_library(realtime STATIC)
ionpilot_sources(realtime .)
target_include_directories(realtime PUBLIC .)
target_link_libraries(realtime PUBLIC fmt::fmt PkgConfig::highway)

pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
find_package(fmt REQUIRED)

add_library(realtime STATIC)
ionpilot_sources(realtime .)
target_include_directories(realtime PUBLIC .)
# These let the compiler vectorise the loops that are written for it. None changes a result.
target_compile_options(realtime PRIVATE $<$<CONFIG:Release>:-O3> -fopenmp-simd -fno-trapping-math)
# Unoptimised, this layer would take most of the time of the sanitizers' tests.
target_compile_options(realtime PRIVATE $<$<CONFIG:Check>:-O1>)
target_link_libraries(realtime PUBLIC fmt::fmt PkgConfig::highway)

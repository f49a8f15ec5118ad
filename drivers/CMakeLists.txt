pkg_check_modules(formats REQUIRED IMPORTED_TARGET expat zlib libdeflate)
find_library(numpress_library msnumpress REQUIRED)
pkg_check_modules(zeromq REQUIRED IMPORTED_TARGET libzmq)

add_library(drivers STATIC)
ionpilot_sources(drivers .)
target_include_directories(drivers PUBLIC .)
target_link_libraries(drivers PUBLIC realtime PkgConfig::zeromq Threads::Threads PRIVATE PkgConfig::formats ${numpress_library})

pkg_check_modules(formats REQUIRED IMPORTED_TARGET expat zlib libdeflate)
find_library(numpress_library msnumpress REQUIRED)
# Not through pkg-config, whose flags for it change order on the second configure and so force a rebuild.
find_library(zeromq_library zmq REQUIRED)

add_library(drivers STATIC)
ionpilot_sources(drivers .)
target_include_directories(drivers PUBLIC .)
target_link_libraries(drivers PUBLIC realtime ${zeromq_library} Threads::Threads PRIVATE PkgConfig::formats ${numpress_library})

# Only the codec sees the generated code.
find_program(flatc flatc REQUIRED)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/ionpilot_generated.h DEPENDS wire/ionpilot.fbs
    COMMAND ${flatc} --cpp -o ${generated} ${CMAKE_CURRENT_SOURCE_DIR}/wire/ionpilot.fbs)
add_custom_target(wire_schema DEPENDS ${generated}/ionpilot_generated.h)
add_dependencies(drivers wire_schema)
target_include_directories(drivers SYSTEM PRIVATE ${generated})

pkg_check_modules(formats REQUIRED IMPORTED_TARGET expat zlib libdeflate nettle)
find_library(numpress_library msnumpress REQUIRED)
# Not through pkg-config, whose flags for it change order on the second configure and so force a rebuild.
find_library(zeromq_library zmq REQUIRED)

add_library(drivers STATIC)
ionpilot_sources(drivers .)
target_include_directories(drivers PUBLIC .)
target_link_libraries(drivers PUBLIC realtime ${zeromq_library} Threads::Threads PRIVATE PkgConfig::formats ${numpress_library})

# Only the codecs see the generated code.
find_program(flatc flatc REQUIRED)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(schemas ${CMAKE_CURRENT_SOURCE_DIR}/wire/ionpilot.fbs ${CMAKE_CURRENT_SOURCE_DIR}/journal/journal.fbs)
set(schema_headers ${generated}/ionpilot_generated.h ${generated}/journal_generated.h)
add_custom_command(OUTPUT ${schema_headers} DEPENDS ${schemas} COMMAND ${flatc} --cpp -o ${generated} ${schemas})
add_custom_target(wire_schema DEPENDS ${schema_headers})
add_dependencies(drivers wire_schema)
target_include_directories(drivers SYSTEM PRIVATE ${generated})

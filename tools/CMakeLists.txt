add_executable(ionpilot)
ionpilot_sources(ionpilot cli)
target_include_directories(ionpilot PRIVATE .)
target_link_libraries(ionpilot PRIVATE daemon)

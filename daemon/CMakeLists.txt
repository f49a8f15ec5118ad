find_package(spdlog REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

add_library(daemon STATIC)
ionpilot_sources(daemon .)
target_include_directories(daemon PUBLIC .)
target_compile_definitions(daemon PRIVATE IONPILOT_VERSION="${PROJECT_VERSION}")
target_link_libraries(daemon PUBLIC drivers spdlog::spdlog nlohmann_json::nlohmann_json PRIVATE tomlplusplus::tomlplusplus)

# The pages' scripts and style are built into the program.
set(assets ${CMAKE_CURRENT_SOURCE_DIR}/web/assets)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/generated/web_assets.inc)
file(GLOB_RECURSE asset_files CONFIGURE_DEPENDS ${assets}/*.js ${assets}/*.css)
add_custom_command(OUTPUT ${embedded} DEPENDS web/embed.cmake ${asset_files}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${assets} -DOUTPUT=${embedded} -P ${CMAKE_CURRENT_SOURCE_DIR}/web/embed.cmake)
add_custom_target(web_assets DEPENDS ${embedded})
add_dependencies(daemon web_assets)
target_include_directories(daemon SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

pkg_check_modules(web REQUIRED IMPORTED_TARGET cpp-httplib libdeflate)
target_link_libraries(daemon PRIVATE PkgConfig::web)

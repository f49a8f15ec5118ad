find_package(spdlog REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

add_library(daemon STATIC)
ionpilot_sources(daemon .)
target_include_directories(daemon PUBLIC .)
target_compile_definitions(daemon PRIVATE IONPILOT_VERSION="${PROJECT_VERSION}")
target_link_libraries(daemon PUBLIC drivers spdlog::spdlog nlohmann_json::nlohmann_json PRIVATE tomlplusplus::tomlplusplus)

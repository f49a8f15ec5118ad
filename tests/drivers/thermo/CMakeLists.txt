# The Thermo bridge is built as its users build it, but against the stand-in, and is tested under mono.
find_program(mcs mcs)
find_program(mono mono)
if(NOT mcs OR NOT mono)
    message(STATUS "Without mono-mcs, the Thermo bridge is not tested")
    return()
endif()

set(bridge ${PROJECT_SOURCE_DIR}/drivers/thermo)
set(out ${CMAKE_CURRENT_BINARY_DIR})
set(compile ${mcs} -nologo -warn:4 -warnaserror -debug)
file(GLOB_RECURSE bridge_sources CONFIGURE_DEPENDS ${bridge}/*.cs)
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cs)
file(GLOB stand_in_sources CONFIGURE_DEPENDS stand_in/*.cs ${bridge}/wire/*.cs)

# The stand-in leaves some of the protocol's fields unassigned, which is warning 649.
add_custom_command(OUTPUT StandIn.dll DEPENDS ${stand_in_sources}
    COMMAND ${compile} -nowarn:649 -target:library -out:StandIn.dll ${stand_in_sources})
foreach(family Tribrid Exploris)
    add_custom_command(OUTPUT ${family}.exe DEPENDS ${out}/StandIn.dll ${bridge_sources} ${bridge}/build.sh
        COMMAND ${bridge}/build.sh ${family} ${out} ${family}.exe)
endforeach()
add_custom_command(OUTPUT Tests.exe DEPENDS ${bridge_sources} ${test_sources}
    COMMAND ${compile} -main:Ionpilot.Tests.Runner -out:Tests.exe ${bridge_sources} ${test_sources})
add_custom_target(test_drivers_thermo ALL DEPENDS Tribrid.exe Exploris.exe Tests.exe)

set(vectors ${PROJECT_SOURCE_DIR}/tests/drivers/wire/vectors.txt)
foreach(suite Codec Scan Bridge Program EnglishRun GermanRun Operation Conform)
    add_test(NAME Thermo.${suite} COMMAND ${mono} --debug Tests.exe ${suite}Tests)
    set_tests_properties(Thermo.${suite} PROPERTIES LABELS drivers/thermo TIMEOUT 300 COST 10
        ENVIRONMENT "IONPILOT=$<TARGET_FILE:ionpilot>;WIRE_VECTORS=${vectors}")
endforeach()

# What `cmake --install` installs, and the Debian package that CPack makes of it.

include(GNUInstallDirs)
set(packaging ${CMAKE_CURRENT_LIST_DIR})

install(TARGETS ionpilot)
install(FILES drivers/wire/ionpilot.fbs drivers/journal/journal.fbs DESTINATION ${CMAKE_INSTALL_DATADIR}/ionpilot/schemas)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES ${packaging}/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ionpilot)
install(FILES ${packaging}/completion.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d RENAME ionpilot.fish)
# systemd looks in lib, whatever the system calls its folder of libraries.
install(FILES ${packaging}/sysusers.conf DESTINATION lib/sysusers.d RENAME ionpilot.conf)
install(CODE "
    set(built_program [[$<TARGET_FILE:ionpilot>]])
    set(bin_folder [[${CMAKE_INSTALL_BINDIR}]])
    set(data_folder [[${CMAKE_INSTALL_DATADIR}]])
    set(man_folder [[${CMAKE_INSTALL_MANDIR}]])")
install(SCRIPT ${packaging}/install_late.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The ionpilot contributors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "real-time acquisition controller for LC-MS/MS proteomics")
set(CPACK_PACKAGE_DESCRIPTION "\
A mass spectrometer streams scans to ionpilot, which picks what to fragment
next, identifies each MS2 spectrum against a proteome, and lets those
identifications steer the run. It also replays and searches recorded runs,
and tries methods on a virtual instrument.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, man-db")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${packaging}/debian/postinst ${packaging}/debian/prerm ${packaging}/debian/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)

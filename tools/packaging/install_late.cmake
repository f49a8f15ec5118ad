# Runs during the install, for the files that need the built program or the prefix: `cmake --install --prefix` and
# CPack choose that after configuring. It writes nothing to the build folder, since it may run as root.

cmake_policy(VERSION 3.25)

# Sets `result` to the absolute path of a folder that may be relative to the prefix. DESTDIR is no part of it.
function(under_prefix result folder)
    cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
    cmake_path(ABSOLUTE_PATH folder NORMALIZE)
    set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Installs an empty file, and sets `written` to where its contents go.
function(install_empty folder name)
    under_prefix(folder "${folder}")
    message(STATUS "Installing: $ENV{DESTDIR}${folder}/${name}")
    file(INSTALL DESTINATION "${folder}" TYPE DIRECTORY MESSAGE_NEVER FILES "")
    set(written "$ENV{DESTDIR}${folder}/${name}")
    file(WRITE "${written}" "")
    file(CHMOD "${written}" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${folder}/${name}")
    return(PROPAGATE written CMAKE_INSTALL_MANIFEST_FILES)
endfunction()

install_empty("${man_folder}/man1" ionpilot.1.gz)
execute_process(COMMAND "${built_program}" --man-page COMMAND gzip --best --no-name
    OUTPUT_FILE "${written}" COMMAND_ERROR_IS_FATAL ANY)

under_prefix(program "${bin_folder}/ionpilot")
string(REPLACE "%" "%%" program "${program}")
file(READ "${CMAKE_CURRENT_LIST_DIR}/ionpilot@.service.in" unit)
string(REPLACE "@program@" "${program}" unit "${unit}")
install_empty(lib/systemd/system ionpilot@.service)
file(WRITE "${written}" "${unit}")

# Debian's zsh has a folder of its own for what is installed under /usr.
under_prefix(zsh_folder "${data_folder}/zsh/site-functions")
if(zsh_folder MATCHES "^/usr/share/" AND EXISTS /etc/debian_version)
    set(zsh_folder /usr/share/zsh/vendor-completions)
endif()
file(INSTALL DESTINATION "${zsh_folder}" TYPE FILE RENAME _ionpilot FILES "${CMAKE_CURRENT_LIST_DIR}/completion.zsh")

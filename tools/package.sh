#!/usr/bin/env bash
# Builds ionpilot and leaves a Debian package of it, build/ionpilot_VERSION_ARCHITECTURE.deb.
# Arguments go to cpack: `-D CPACK_PACKAGE_CONTACT='Name <address>'` names the package's maintainer.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

install_packages dpkg-dev file # They find the libraries that the package depends on.
tools/build.sh
rm -f build/ionpilot_*.deb
umask 022 # The package's folders take their permissions from it.
cpack --config build/CPackConfig.cmake -B build "$@" >&2
ls build/ionpilot_*.deb

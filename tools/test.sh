#!/usr/bin/env bash
# Installs any missing Debian packages, builds everything and runs the tests.
# Arguments go to ctest: `tools/test.sh -L formats` runs one folder's tests.
# IONPILOT_LAYER_TESTS=ON builds a test program for each layer, not each folder, which is quicker the first time.

# The tests run in other folders, where a relative path would mean something else.
[[ -z ${IONPILOT_DATA:-} ]] || IONPILOT_DATA=$(realpath -m "$IONPILOT_DATA")

# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

install_packages python3-{numpy,pip,pytest,setuptools,wheel,zmq}
install_packages chromium chromium-driver python3-selenium # For the pages.
install_packages mono-mcs # For the Thermo bridge.
install_packages dpkg-dev file groff-base zsh # For the package, the man page and the completion.
install_packages libxml2-utils openms-common # The schemas and vocabularies of the exports.
configure build -DCMAKE_BUILD_TYPE=Release -DIONPILOT_TESTS=ON -DIONPILOT_LAYER_TESTS="${IONPILOT_LAYER_TESTS:-OFF}"
build build all
run_tests build "$@"

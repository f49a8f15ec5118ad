#!/usr/bin/env bash
# Installs any missing Debian packages and builds an optimised build/ionpilot.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

configure build -DCMAKE_BUILD_TYPE=Release
build build ionpilot

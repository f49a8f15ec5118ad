#!/usr/bin/env bash
# Drives the monitor and the reports in headless Chromium.
# Usage: run.sh PATH/TO/ionpilot [PYTEST-OPTION...]
set -euo pipefail

program=$(realpath "$1")
tests=$(dirname "$(realpath "$0")")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The Python package plays the instrument, and its tests lend their way of starting programs.
cd "$scratch"
IONPILOT=$program PYTHONPATH=$tests:$tests/../drivers/python:$tests/../../drivers/python \
    PYTHONDONTWRITEBYTECODE=1 XDG_CACHE_HOME=$scratch/cache \
    "${PYTHON:-/usr/bin/python3}" -m pytest --quiet -p no:cacheprovider -p browser \
    --basetemp "$scratch/t" "$tests" "${@:2}"

#!/usr/bin/env bash
# Installs the Python package with pip into a scratch folder, and tests that copy against a real daemon.
# Usage: run.sh PATH/TO/ionpilot [PYTEST-OPTION...]
set -euo pipefail

program=$(realpath "$1")
tests=$(dirname "$(realpath "$0")")
python=${PYTHON:-/usr/bin/python3} # Debian's own, which sees the packages that tools/test.sh installs.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# pip builds inside the folder that it is given.
mkdir "$scratch/source"
cp -r "$tests"/../../../drivers/python/{pyproject.toml,ionpilot} "$scratch/source"
"$python" -m pip install --quiet --disable-pip-version-check --root-user-action=ignore \
    --no-index --no-deps --no-build-isolation --target "$scratch/site" "$scratch/source"

cd "$scratch"
IONPILOT=$program PYTHONPATH=$scratch/site PYTHONDONTWRITEBYTECODE=1 XDG_CACHE_HOME=$scratch/cache \
    "$python" -m pytest --quiet -p no:cacheprovider --basetemp "$scratch/t" "$tests" "${@:2}"

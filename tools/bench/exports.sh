#!/usr/bin/env bash
# Exports a real and a simulated run, and gives the files to other programs: xmllint, pyteomics, ProteoWizard, Comet
# and mokapot. Those from pip go into a folder under build/. --help lists the options.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"

venv=build/exports-venv

configure build -DCMAKE_BUILD_TYPE=Release
build build ionpilot
install_packages comet-ms libpwiz-tools libxml2-utils openms-common python3-venv
[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
# This mokapot does not run with later releases of pandas and numpy, and with lxml 6.2 pyteomics looks up each id
# from the start of the file.
"$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile mokapot==0.10.0 pandas==2.3.3 numpy==1.26.4 \
    scikit-learn==1.5.2 pyteomics==5.0.2 psims==1.4.0 lxml==5.4.0

exec "$venv/bin/python" -B tools/bench/exports.py build/ionpilot "$@"

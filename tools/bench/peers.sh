#!/usr/bin/env bash
# Times our search beside Sage's on the public data, and fails if ours is not far enough ahead. Sage comes from
# pip, into a folder under build/, and needs 6 GB of memory. --help lists the options.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"

venv=build/peers-venv

configure build -DCMAKE_BUILD_TYPE=Release
build build ionpilot_bench
install_packages python3-venv
[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
"$venv/bin/pip" install --quiet --disable-pip-version-check sagepy==0.4.6 sagepy-connector==0.4.6

# Sage is fastest with its index in huge pages.
GLIBC_TUNABLES=glibc.malloc.hugetlb=1 exec "$venv/bin/python" -B tools/bench/peers_sage.py build/ionpilot_bench "$@"

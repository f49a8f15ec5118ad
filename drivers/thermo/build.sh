#!/usr/bin/env bash
# Builds the bridge with mono's compiler, against every DLL in a folder of Thermo's assemblies.
# IonpilotThermo.csproj does the same on Windows.
set -euo pipefail

if (($# != 3)) || [[ $1 != Tribrid && $1 != Exploris ]]; then
    echo "usage: $0 Tribrid|Exploris FOLDER-OF-DLLS PROGRAM.exe" >&2
    exit 2
fi
here=$(dirname "$0")
assemblies=("$2"/*.dll)

# Mono's own libraries have overloads that Windows lacks, such as Split(char), and the compiler prefers them.
framework=/usr/lib/mono/4.8-api
if [[ -f $framework/Facades/netstandard.dll ]]; then
    target=(-sdk:4.8 "-reference:$framework/Facades/netstandard.dll")
else
    target=()
    echo "note: $3 will run under mono only; install mono-devel to build for Windows" >&2
fi

mcs -nologo -warn:4 -warnaserror -optimize -out:"$3" "${target[@]}" "${assemblies[@]/#/-reference:}" \
    "$here"/{api,bridge,scans,wire}/*.cs "$here/families/$1.cs"

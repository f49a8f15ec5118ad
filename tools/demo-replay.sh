#!/usr/bin/env bash
# Builds ionpilot and replays a real run through it: BSA1.mzML, from the examples in Debian's openms-doc.
# The results replace the last ones in build/demo/replay. Arguments go to `ionpilot replay`.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

demo=build/demo
examples=./usr/share/doc/openms/examples
recording=BSA1.mzML
proteins=18Protein_SoCe_Tr_detergents_trace.fasta

download_package() {
    (cd "$1" && apt-get -qq -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" download openms-doc)
}

# The two files move into place only once both are whole, so an interrupted download is simply done again.
fetch_examples() {
    local scratch=$demo/download
    say "Downloading Debian's openms-doc (43 MB) for its example run"
    rm -rf "$scratch"
    mkdir -p "$scratch"
    if ! download_package "$scratch" 2>/dev/null; then
        apt_get update || true
        download_package "$scratch" || fail "cannot download openms-doc; put $recording and $proteins in $demo"
    fi
    dpkg-deb --fsys-tarfile "$scratch"/openms-doc_*.deb |
        tar --extract --directory "$scratch" --no-same-owner --transform 's|.*/||' \
            "$examples/BSA/$recording" "$examples/TOPPAS/data/BSA_Identification/$proteins"
    mv "$scratch/$recording" "$scratch/$proteins" "$demo"
    rm -rf "$scratch"
}

tools/build.sh
[[ -f $demo/$recording && -f $demo/$proteins ]] || fetch_examples

replay=(build/ionpilot replay "$demo/$recording" --fasta "$demo/$proteins" --out "$demo/replay" "$@")
rm -rf "$demo/replay"
say "${replay[*]}"
"${replay[@]}"

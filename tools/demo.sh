#!/usr/bin/env bash
# Builds ionpilot and runs it in closed loop: the daemon in one process, and a virtual instrument with a
# generated sample in another. The results replace the last ones in build/demo/run.
# Arguments go to `ionpilot simulate`.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

demo=build/demo
endpoint=ipc://$demo/socket

tools/build.sh
rm -rf "$demo/run"
mkdir -p "$demo"
build/ionpilot simulate --write-fasta "$demo/proteome.fasta" "$@"

serve=(build/ionpilot serve --listen "$endpoint" --once --fasta "$demo/proteome.fasta" --out "$demo/run")
simulate=(build/ionpilot simulate --connect "$endpoint" --set "injection.gradient=10 min" --out "$demo/run" "$@")
say "${serve[*]} &"
"${serve[@]}" &
daemon=$!
trap 'kill "$daemon" 2>/dev/null || true' EXIT
say "${simulate[*]}"
"${simulate[@]}"
wait "$daemon"
trap - EXIT

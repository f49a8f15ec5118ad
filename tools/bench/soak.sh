#!/usr/bin/env bash
# One daemon serves fifty simulated injections, 24 hours of instrument time in all. After each, this prints the
# daemon's resident memory, descriptors and threads. It fails if the last ten injections need more than the ten
# after the first five did. Usage: tools/bench/soak.sh [INJECTIONS] [MINUTES]
set -euo pipefail

ionpilot=${IONPILOT:-$(dirname "$0")/../../build/ionpilot}
injections=${1:-50}
minutes=${2:-28.8}
sample=(--set sample.generated_proteins=150)
work=$(mktemp -d)
trap 'kill "${daemon:-}" 2>/dev/null; wait; rm -r "$work"' EXIT

"$ionpilot" simulate "${sample[@]}" --write-fasta "$work/proteome.fasta"
"$ionpilot" serve --quiet --listen "ipc://$work/link" --control "ipc://$work/control" \
    --fasta "$work/proteome.fasta" --out "$work/runs" &
daemon=$!

printf 'injection\tresident_kb\tdescriptors\tthreads\n'
for ((injection = 1; injection <= injections; ++injection)); do
    "$ionpilot" simulate --quiet "${sample[@]}" --minutes "$minutes" --replicate "$injection" --connect "ipc://$work/link"
    rm -r "$work"/runs/*
    sleep 0.3 # For the adapter's connection to close.
    descriptors=("/proc/$daemon/fd"/*)
    awk -v OFS='\t' -v n="$injection" -v descriptors="${#descriptors[@]}" \
        '/^VmRSS/ { kb = $2 } /^Threads/ { print n, kb, descriptors, $2 }' "/proc/$daemon/status"
done | tee "$work/table"

awk -v n="$injections" '
    function keep_highest(of, i) { for (i = 2; i <= 4; ++i) if ($i > of[i]) of[i] = $i }
    NR > 5 && NR <= 15 { keep_highest(early) }
    NR > n - 10 { keep_highest(late) }
    END {
        printf "late over early: memory %.3f, descriptors %+d, threads %+d\n", late[2] / early[2], late[3] - early[3], late[4] - early[4]
        exit !(late[2] <= 1.05 * early[2] && late[3] <= early[3] && late[4] <= early[4])
    }' "$work/table"

#!/usr/bin/env bash
# The simulations behind docs/adaptive.md: `tools/bench/adaptive.sh human.fasta [PART...]`.
# The parts are grid, hour, conditions and parts. All four take about three quarters of an hour of CPU.
set -euo pipefail

ionpilot=${IONPILOT:-$(dirname "$0")/../../build/ionpilot}
fasta=${1:?give the human FASTA file}
fresh_seeds=(--seed 11 --seeds 5)
adaptive=(--method adaptive --set adaptive.cycle=3s)
top_speed=(--method top-speed --set exclusion.other_charges=true)

compare_as_given() {
    echo "# $*"
    "$ionpilot" compare --quiet --fasta "$fasta" --replicates 1 --jobs "${JOBS:-$(nproc)}" "$@"
}

compare() {
    compare_as_given --set search.peptides_per_spectrum=1 "$@"
}

# One seed, which is not among those reported on. The later grids are finer, around the best of the first.
part_grid() {
    compare --seed 101 --seeds 1 --method top-n --method top-speed --set=exclusion.duration={20,45,90}s \
        --set=exclusion.other_charges={true,false} --set=ms2.max_fill={32,64}ms
    compare --seed 101 --seeds 1 "${top_speed[@]}" --set=exclusion.duration={15,20,30}s --set=ms2.max_fill={48,64,96}ms
    compare --seed 101 --seeds 1 --method top-n --set exclusion.other_charges=true --set exclusion.duration=20s \
        --set ms2.max_fill=48ms --set=dda.top_n={10,20,40}
}

part_hour() {
    compare_as_given "${fresh_seeds[@]}" --method adaptive
    compare_as_given "${fresh_seeds[@]}" "${top_speed[@]}" --set exclusion.duration=15s --set ms2.max_fill=48ms
}

against_a_small_grid() {
    compare "${fresh_seeds[@]}" "$@" "${adaptive[@]}"
    compare "${fresh_seeds[@]}" "$@" "${top_speed[@]}" --set=exclusion.duration={8,15}s --set=ms2.max_fill={32,64}ms
}

part_conditions() {
    against_a_small_grid --minutes 10
    against_a_small_grid --minutes 10 --instrument tribrid
    against_a_small_grid --minutes 10 --set sample.load=0.1
    # Its fills are 4 ms at most, and its peaks last a few seconds.
    compare "${fresh_seeds[@]}" --minutes 3 --instrument fast-tof "${adaptive[@]}"
    compare "${fresh_seeds[@]}" --minutes 3 --instrument fast-tof "${top_speed[@]}" --set=exclusion.duration={3,6}s
}

part_parts() {
    local off
    for off in {expect_peptides,exclude_identified,fit_windows,learn,quick_scans,wait_for_apex}=false \
        longest_fill=32ms survey_segments=1 retries=0 retries=2; do
        compare "${fresh_seeds[@]}" --minutes 20 "${adaptive[@]}" --set "adaptive.$off"
    done
}

(($# > 1)) || set -- "$fasta" grid hour conditions parts
for part in "${@:2}"; do "part_$part"; done

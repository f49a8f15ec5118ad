#!/usr/bin/env bash
# Fuzzes each target, or those named, under the address and undefined-behaviour sanitizers.
# Usage: tools/fuzz/run.sh [SECONDS] [TARGET...]
# Corpora, logs and the inputs that fail are kept under build/fuzz/runs.
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"

folder=build/fuzz
seconds=600
if [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    seconds=$1
    shift
fi

known=()
for file in tools/fuzz/*_fuzz.cpp; do
    known+=("$(basename "$file" _fuzz.cpp)")
done
targets=("${@:-${known[@]}}")
for target in "${targets[@]}"; do
    [[ -f tools/fuzz/${target}_fuzz.cpp ]] || fail "there is no target \"$target\"; the targets are ${known[*]}"
done

install_packages clang-16 libclang-rt-16-dev llvm-16
configure "$folder" -DCMAKE_CXX_COMPILER="$(command -v clang++-16)" -DCMAKE_BUILD_TYPE=Fuzz \
    -DCMAKE_CXX_FLAGS_FUZZ="-O1 -gline-tables-only -w -D_GLIBCXX_ASSERTIONS -DHWY_COMPILE_ONLY_STATIC" \
    -DIONPILOT_FUZZ=ON -DIONPILOT_SANITIZE=address,undefined -DIONPILOT_TESTS=OFF -DIONPILOT_BENCHMARKS=OFF
build "$folder" ionpilot_fuzz

# Keeping the whole stack of every allocation would take most of the time.
export ASAN_OPTIONS=malloc_context_size=2 UBSAN_OPTIONS=print_stacktrace=1
status=0
printf 'target\truns\tedges_at_start\tedges\tresult\n'
for target in "${targets[@]}"; do
    run=$folder/runs/$target
    result=passed
    mkdir -p "$run/corpus"
    "$folder/ionpilot_fuzz" --target="$target" --seed-folder="$run/corpus" \
        -max_total_time="$seconds" -timeout=20 -max_len=16384 -artifact_prefix="$run/" "$run/corpus" \
        >"$run/log" 2>&1 || { result="FAILED: see $run/log" && status=1; }
    awk -v OFS='\t' -v target="$target" -v result="$result" '
        /^#[0-9]+.* cov: / { runs = substr($1, 2); edges = $4; if ($2 == "INITED") at_start = edges }
        END { print target, runs + 0, at_start + 0, edges + 0, result }' "$run/log"
done
exit "$status"

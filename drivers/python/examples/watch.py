"""Follows a run to its end, and sums up its scans and identifications."""

import sys

import numpy as np
from ionpilot import Control, Identification, Scan, identification_array

currents, matches = [], []
with Control(sys.argv[1]).subscribe("scan", "identification") as events:
    print("waiting for the run to end", flush=True)
    for event in events.until_run_ends():
        if isinstance(event, Scan) and event.level == 1:
            currents.append(event.intensity.sum())
        elif isinstance(event, Identification):
            matches.append(event)

table = identification_array(matches)
confident = table[~table["decoy"] & (table["e_value"] < 0.01)]
print(
    f"{len(currents)} survey scans, highest ion current {max(currents, default=0):.3g}"
)
print(f"{len(np.unique(confident['sequence']))} peptides in {len(table)} matches")
print(f"{events.dropped.total()} events dropped")

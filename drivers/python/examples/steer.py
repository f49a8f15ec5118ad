"""Steers a run that is going on, as one would from a notebook."""

import sys

from ionpilot import Control, Scan, Target

daemon = Control(sys.argv[1])
print(daemon.status().run)

daemon.add_targets([Target(500.26, 2), Target(peptide="LVNELTEFAK", charge=2)])
daemon.set_next_method("top-n", "dda.top_n=5")

with daemon.subscribe("scan") as scans:
    daemon.request_scan(652.34, width=1.4, energy=32)
    for scan in scans.during(seconds=30):
        if isinstance(scan, Scan) and any(p.mz == 652.34 for p in scan.precursors):
            print(
                f"scan {scan.sequence}: {scan.mz.size} peaks at energy {scan.energy:g}"
            )
            break

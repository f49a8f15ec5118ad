"""An instrument that sees one peptide, and runs whatever the daemon asks for."""

import sys

import numpy as np
from ionpilot import Adapter, Capabilities, Range, Request

SURVEY = np.array([500.26, 500.7617, 501.2634]), np.array([1e6, 5.6e5, 1.8e5], "f4")
FRAGMENTS = np.array([175.119, 288.203, 401.287]), np.array([3e4, 5e4, 2e4], "f4")
LIMITS = Capabilities(executes_requests=True, max_level=2, scan_range=Range(50, 2000))

with Adapter(sys.argv[1], capabilities=LIMITS, lockstep=True) as adapter:
    with adapter.start_run("example") as run:
        for step in range(100):
            # With nothing asked of it, an instrument takes a survey scan of its own.
            request = run.next_request() or Request()
            peaks = SURVEY if request.level == 1 else FRAGMENTS
            run.send(request.scan(0.05 * step, *peaks))
    print(run.receipt)

"""Small runs for the pages to show."""

import csv
import random

import numpy as np
from browser import MARKUP
from ionpilot import Adapter, Capabilities, Request

BRIEFLY = ("--minutes", "0.5")


def write_fasta(path):
    """Every accession and description holds markup."""
    letters = random.Random(1).choices
    with path.open("w") as file:
        for number in range(40):
            sequence = "".join(letters("AADEEFGGHKKLLLMNPQRSSTVVY", k=300))
            print(f">P{number}{MARKUP} name {MARKUP}\n{sequence}", file=file)
    return path


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def survey_of(ions):
    """The peaks of (m/z, charge, intensity) triples, with Poisson isotopes."""
    peaks = sorted(
        (mz + step * 1.00286 / z, height * (mz * z / 1800) ** step / factorial)
        for mz, z, height in ions
        for step, factorial in enumerate((1, 1, 2, 6))
    )
    return np.array([p[0] for p in peaks]), np.array([p[1] for p in peaks], "f4")


def acquire(link, name, ions_at, seconds, refuses=lambda request: False):
    """Plays an instrument that takes ten scans a second, and returns its receipt."""
    limits = Capabilities(executes_requests=True)
    with Adapter(link, capabilities=limits, lockstep=True) as adapter:
        with adapter.start_run(name) as run:
            for step in range(10 * seconds):
                request = run.next_request() or Request()
                if refuses(request):
                    run.refuse(request, "not today")
                    continue
                ions = ions_at(step / 10) if request.level == 1 else [(300, 1, 1e4)]
                run.send(request.scan(step / 10, *survey_of(ions)))
        return run.receipt

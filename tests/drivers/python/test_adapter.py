import csv
import json
import signal
import time
from pathlib import Path

import ionpilot
import numpy as np
import pytest
from conftest import ROOT, eventually, survey
from ionpilot import Adapter, Capabilities, Control, Range, Request


def summary(receipt):
    return json.loads(Path(receipt.folder, "summary.json").read_text())


def test_the_package_under_test_is_installed_and_marked_as_typed():
    folder = Path(ionpilot.__file__).parent
    assert not folder.is_relative_to(ROOT / "drivers")
    assert (folder / "py.typed").exists()


def test_the_example_has_twenty_lines_and_stands_in_the_manual():
    example = (ROOT / "drivers/python/examples/adapter.py").read_text()
    assert len(example.splitlines()) <= 20
    assert example in (ROOT / "docs/python.md").read_text()


def test_the_example_gets_its_peptide_fragmented(lab):
    daemon = lab.serve("--once")
    assert (
        "scans=100, rejected=0, lost=0"
        in lab.example("adapter.py", daemon.link).output()
    )
    daemon.output()
    with open(lab.folder / "runs/requests.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert [float(r["mono_mz"]) for r in rows if r["kind"] == "ms2"] == [
        pytest.approx(500.26, abs=0.001)
    ]


def test_the_example_and_a_busy_real_time_adapter_with_keys_pass_conform(lab):
    lab.keygen("daemon", "client")
    conform = ("conform", "--listen", "tcp://127.0.0.1:0", "--follow", "100")
    keys = ("--key", lab.folder / "daemon.key", "--allow", lab.folder / "client.pub")
    judges = lab.ionpilot(*conform), lab.ionpilot(*conform, *keys)
    lab.example("adapter.py", judges[0].logged("listening on "))

    limits = Capabilities(
        executes_requests=True,
        max_level=3,
        scan_range=Range(50, 2000),
        faims_volts=(-90, 0),
    )
    endpoint = judges[1].logged("listening on ")
    with (
        Adapter(endpoint, capabilities=limits, keys=lab.keys("client")) as adapter,
        adapter.start_run("busy") as run,
    ):
        for step in range(12):
            # It is asked for six scans within its limits.
            request = run.next_request(timeout=60) if step < 6 else Request()
            run.send(request.scan(step / 10, np.array([500.0]), np.array([1.0])))
            # Longer than a heartbeat may be late.
            time.sleep(0.5 if step >= 6 else 0)
    for judge in judges:
        assert "20 passed, 0 failed, 0 skipped" in judge.output()


def test_one_adapter_serves_runs_in_turn_and_an_exception_aborts_one(lab):
    with Adapter(lab.serve().link, lockstep=True) as adapter:
        with pytest.raises(ZeroDivisionError), adapter.start_run("first") as first:
            first.send(survey())
            with pytest.raises(ionpilot.IonpilotError, match="a run is open"):
                adapter.start_run("too early")
            raise ZeroDivisionError
        with adapter.start_run("second") as second:
            second.tick(1)
            assert [second.send(survey(t)) for t in range(1, 201)] == [*range(1, 201)]
        with pytest.raises(ionpilot.IonpilotError, match="has ended"):
            second.send(survey())
    assert summary(first.receipt)["run"]["ending"] == "aborted"
    assert summary(second.receipt)["run"]["ending"] == "completed"
    assert (second.receipt.scans, second.receipt.lost) == (200, 0)


def test_a_scan_that_is_unsorted_or_too_large_costs_only_itself(lab, caplog):
    with Adapter(lab.serve().link) as adapter, adapter.start_run("faults") as run:
        run.send(ionpilot.Scan(mz=[2, 1], intensity=[1, 1]))
        run.send(ionpilot.Scan(mz=np.ones(1_500_000), intensity=np.ones(1_500_000)))
        with pytest.raises(ValueError, match="differ in length"):
            run.send(ionpilot.Scan(mz=[1]))
        run.send(survey())
    assert (run.receipt.scans, run.receipt.rejected, run.receipt.lost) == (1, 1, 1)
    assert run.dropped == 1
    assert "do not ascend" in caplog.text


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_a_run_goes_on_with_a_restarted_daemon(lab, ending):
    daemon = lab.serve()
    with Adapter(daemon.link) as adapter, adapter.start_run("interrupted") as run:
        for time_s in range(10):
            run.send(survey(time_s))
        eventually(lambda: Control(daemon.control).status().run.ms1 == 10)
        daemon.child.send_signal(ending)
        daemon.child.wait()
        if ending == signal.SIGTERM:
            eventually(lambda: not run.connected)
        for time_s in range(10, 30):
            run.send(survey(time_s))
        lab.serve(listen=daemon.link)
    # A kill may cost the scans that were acknowledged and not yet in the journal.
    assert run.receipt.scans + run.receipt.lost == 30
    assert run.receipt.lost <= (10 if ending == signal.SIGKILL else 0)
    assert [path.name for path in (lab.folder / "runs").iterdir()] == ["interrupted"]


def test_a_restarted_adapter_resumes_by_run_id_and_its_gap_counts_as_lost(lab):
    daemon = lab.serve()
    with Adapter(daemon.link) as adapter:
        run = adapter.start_run("twice")
        run.send(survey())
        eventually(lambda: Control(daemon.control).status().run.ms1 == 1)
    with pytest.raises(ionpilot.IonpilotError, match="closed"):
        run.send(survey())
    eventually(lambda: Control(daemon.control).status().adapter is None)
    with (
        Adapter(daemon.link) as adapter,
        adapter.start_run("twice", run_id=run.run_id) as again,
    ):
        assert again.send(survey(1)) == 2
        again.send(ionpilot.Scan(sequence=5, time_s=2))
    assert (again.receipt.scans, again.receipt.lost) == (3, 2)


def test_a_second_adapter_is_refused_with_the_reason_and_may_try_again(lab):
    daemon = lab.serve()
    with Adapter(daemon.link) as first:
        first.start_run("first").end()
        second = Adapter(daemon.link)
        with pytest.raises(ionpilot.Refused, match="another adapter is connected"):
            second.start_run("second")
    eventually(lambda: Control(daemon.control).status().adapter is None)
    with second:
        assert second.start_run("second").end().folder.endswith("second")


@pytest.mark.parametrize("endpoint", ["5577", "http://here:1", "tcp://127.0.0.1:0"])
def test_an_endpoint_that_cannot_work_is_refused_at_once(endpoint):
    with pytest.raises(ValueError, match="write it like"):
        Adapter(endpoint)

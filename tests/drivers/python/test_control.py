import csv
import dataclasses
import re
from pathlib import Path

import ionpilot
import numpy as np
import pytest
import zmq
from conftest import eventually, survey
from ionpilot import Adapter, Capabilities, Control, Range, Subscription, Target

SMALL_SAMPLE = ("--set", "sample.generated_proteins=6")


def test_the_watching_example_sees_what_the_daemon_records(lab):
    fasta = lab.folder / "sample.fasta"
    lab.ionpilot("simulate", "--write-fasta", fasta, *SMALL_SAMPLE).output()
    daemon = lab.serve("--fasta", fasta)
    watcher = lab.example("watch.py", daemon.control)
    watcher.logged("waiting")
    with Control(daemon.control).subscribe() as subscription:
        lab.ionpilot(
            "simulate", "--connect", daemon.link, "--minutes", "0.2", *SMALL_SAMPLE
        )
        started, *events, ended = subscription.until_run_ends(timeout=120)
    assert (started.event, ended.event) == ("started", "ended")

    scans = [event for event in events if isinstance(event, ionpilot.Scan)]
    assert [scan.sequence for scan in scans] == [*range(1, len(scans) + 1)]
    table = ionpilot.identification_array(events)
    assert {scans[n - 1].level for n in table["scan"].tolist()} == {2}
    best = table[table["score"].argmax()]
    assert best["sequence"] in fasta.read_text().replace("\n", "")

    printed = watcher.output()
    assert f"{sum(scan.level == 1 for scan in scans)} survey scans" in printed
    assert re.search(rf"\n[1-9]\d* peptides in {len(table)} matches\n0 events", printed)


def test_the_steering_example_gets_its_scan_and_sets_the_next_method(lab):
    daemon = lab.serve("--method", "top-speed")
    control = Control(daemon.control)
    lab.ionpilot("simulate", "--connect", daemon.link, "--speed", "1", *SMALL_SAMPLE)
    eventually(lambda: control.status().state == "running")
    assert "peaks at energy 32" in lab.example("steer.py", daemon.control).output()
    status = control.status()
    assert (status.method, status.next_method) == ("top-speed", "top-n")
    assert status.adapter.name == "ionpilot simulate"
    assert status.run.ms2 > 0
    control.stop()
    daemon.output()


def test_pausing_holds_requests_back_and_targets_come_from_numpy(lab):
    daemon = lab.serve()
    control = Control(daemon.control)
    with pytest.raises(ionpilot.Refused, match="no run is going on"):
        control.request_scan(500)
    with pytest.raises(ionpilot.Refused, match="target 2: a peptide needs a charge"):
        control.add_targets([500, Target(peptide="PEPTIDEK")])
    assert control.add_targets(np.array([700.5, 800.5], "f4")) == 2
    assert (
        control.add_targets([Target(500.26, np.int64(2), end_s=np.float32("nan"))]) == 1
    )

    limits = Capabilities(executes_requests=True, scan_range=Range(50, 2500))
    peaks = np.array([500.26, 500.7617, 501.2634]), np.array([1e6, 5.6e5, 1.8e5])
    with (
        Adapter(daemon.link, capabilities=limits, lockstep=True) as adapter,
        adapter.start_run("steered") as run,
    ):
        clock = iter(range(1000))

        def acquire(most):
            """Returns the requests that it ran."""
            ran = []
            while len(ran) < most and (request := run.next_request()):
                run.send(request.scan(next(clock) / 10, *peaks))
                ran.append(request)
            return ran

        with pytest.raises(ionpilot.Refused, match="scan range"):
            control.request_scan(level=1, mz_range=(100, 3000))
        control.request_scan(444.4, activation=ionpilot.Activation.CID)
        (ordered,) = (r for r in acquire(10) if r.precursor_mz == 444.4)
        assert ordered.fragmentation.activation == ionpilot.Activation.CID
        control.pause()
        assert control.status().state == "paused"
        assert len(acquire(20)) < 20
        control.resume()
        run.send(survey(next(clock) / 10))
        assert len(acquire(20)) == 20
    with open(Path(run.receipt.folder, "requests.tsv")) as table:
        reasons = {row["reason"] for row in csv.DictReader(table, delimiter="\t")}
    assert {"added-target", "operator"} <= reasons


def test_peaks_arrive_exactly_and_only_for_a_client_with_an_allowed_key(lab):
    lab.keygen("daemon", "client", "stranger")
    daemon = lab.serve(
        "--key", lab.folder / "daemon.key", "--allow", lab.folder / "client.pub"
    )
    for keys in (None, lab.keys("stranger")):
        with pytest.raises(ionpilot.DaemonTimeout, match="the right keys"):
            Control(daemon.control, keys=keys, timeout=0.1).stop()
        with pytest.raises(ionpilot.DaemonTimeout):
            Subscription(daemon.events, keys=keys, timeout=0.1)
        with (
            Adapter(daemon.link, keys=keys, timeout=0.1) as adapter,
            pytest.raises(ionpilot.DaemonTimeout),
        ):
            adapter.start_run("unwelcome")

    keys = lab.keys("client")
    chance = np.random.default_rng(1)
    mz, intensity = np.sort(chance.uniform(100, 2000, 999)), chance.random(999, "f4")
    with Control(daemon.control, keys=keys).subscribe("scan") as scans:
        assert scans.receive(timeout=0) is None
        with Adapter(daemon.link, keys=keys) as adapter, adapter.start_run("in") as run:
            run.send(ionpilot.Scan(mz=mz, intensity=intensity))
        (scan,) = scans.until_run_ends(timeout=60)
    assert (scan.mz.dtype, scan.intensity.dtype) == (np.float64, np.float32)
    assert np.array_equal(scan.mz, mz) and np.array_equal(scan.intensity, intensity)
    assert [path.name for path in (lab.folder / "runs").iterdir()] == ["in"]


def test_a_key_file_that_will_not_do_is_named_and_never_quoted(lab):
    lab.keygen("daemon", "other")
    key, public = lab.folder / "daemon.key", lab.folder / "daemon.pub"
    text = key.read_text()
    own_public, secret = re.findall(r'"(.{40})"', text)
    other_public = re.search(r'"(.{40})"', (lab.folder / "other.pub").read_text())[1]
    for damaged, cause in [
        (public.read_text(), "a public key only"),
        (text.replace(secret, secret[:-1]), ":4: the key is not 40 characters"),
        (text.replace(own_public, other_public), "not a pair"),
        (text + text, "a second key"),
        ("", "holds no public-key"),
    ]:
        key.write_text(damaged)
        with pytest.raises(
            ionpilot.KeyFileError, match=f"daemon.key.*{cause}"
        ) as error:
            ionpilot.Keys(key, public)
        assert secret[:-1] not in str(error.value)
    for encoding in ("utf-8-sig", "utf-16"):
        key.write_text(text, encoding, newline="\r\n")
        ionpilot.Keys(key, public)


def test_gaps_in_a_topics_count_are_counted_as_dropped_but_a_restart_is_not():
    alarm = b'{"kind": "spray_loss", "time_s": 1, "message": "", "new": 0}'
    with zmq.Context.instance().socket(zmq.XPUB) as daemon:
        port = daemon.bind_to_random_port("tcp://127.0.0.1")
        with Subscription(f"127.0.0.1:{port}", "alarm") as alarms:
            assert {daemon.recv(), daemon.recv()} == {b"\1alarm", b"\1run"}
            for count in (40, 41, 45, 1, 3):
                daemon.send_multipart([b"alarm", count.to_bytes(8, "little"), alarm])
                assert alarms.receive(60) == ionpilot.Alarm("spray_loss", 1, "")
            assert alarms.dropped == {"alarm": 4}
            assert list(alarms.during(0.01)) == []
            with pytest.raises(ionpilot.DaemonTimeout, match="no run ended"):
                list(alarms.until_run_ends(timeout=0.01))


def test_a_stream_on_every_address_is_sought_at_the_control_sockets_host(
    lab, monkeypatch
):
    daemon = lab.serve()
    control = Control(daemon.control)
    status = control.status()
    everywhere = status.events.replace("127.0.0.1", "0.0.0.0")
    monkeypatch.setattr(
        control, "status", lambda: dataclasses.replace(status, events=everywhere)
    )
    monkeypatch.setattr("ionpilot.control.Subscription", lambda endpoint, **_: endpoint)
    assert control.subscribe() == daemon.events


def test_the_adapters_endpoint_is_not_taken_for_the_control_socket(lab):
    with pytest.raises(ionpilot.ProtocolError, match="the right endpoint"):
        Control(lab.serve().link).status()

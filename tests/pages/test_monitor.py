import http.client
import json
import re
import socket
from urllib.parse import urlsplit

import pytest
from browser import MARKUP, PHONE
from conftest import PATIENCE_S, eventually
from samples import BRIEFLY, acquire, write_fasta


def monitored(lab, *arguments):
    daemon = lab.serve("--monitor", "0", *arguments)
    daemon.url = daemon.logged("monitor on ")
    daemon.address = urlsplit(daemon.url).hostname, urlsplit(daemon.url).port
    return daemon


def fetch(daemon, path, method="GET", **options):
    connection = http.client.HTTPConnection(*daemon.address, timeout=PATIENCE_S)
    connection.request(method, path, **options)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_the_page_follows_runs_as_they_begin_and_end(lab, browser):
    fasta = write_fasta(lab.folder / "proteins.fasta")
    daemon = monitored(lab, "--fasta", fasta)
    browser.open(daemon.url)
    assert browser.texts(".badge") == ["Waiting for a run"]

    lab.ionpilot(
        "simulate", *BRIEFLY, "--fasta", fasta, "--connect", daemon.link
    ).output()
    eventually(lambda: browser.texts(".badge") == ["Ended: completed"])
    summary = json.loads((lab.folder / "runs/simulated-1-1/summary.json").read_text())
    assert browser.tiles()["MS2 scans"] == f"{summary['scans']['ms2']:,}"
    assert browser.tiles()["Peptides"] == f"{summary['identifications']['peptides']:,}"
    metrics = fetch(daemon, "/metrics")[1].splitlines()
    psms = summary["identifications"]["psms"]
    assert f'ionpilot_identifications{{level="psm"}} {psms}' in metrics
    assert "ionpilot_searches_waiting 0" in metrics
    plots = [
        *("Ion chromatogram", "Precursors", "Identified so far"),
        *("Precursor mass error", "Latency", "Latest match"),
    ]
    eventually(lambda: browser.drawn_plots() == plots)
    assert browser.texts(".ladder + p")[0].endswith(f"name {MARKUP}")
    assert not browser.find_all("img")
    browser.resize(PHONE)
    assert browser.fits_its_width()

    def failing_spray(time_s):
        return [(500.26, 2, 1e7 if time_s < 70 else 1e2)]

    acquire(daemon.link, MARKUP, failing_spray, 90)
    eventually(lambda: browser.texts(".verdict h3") == ["1 alarm"])
    assert browser.texts("h1") == [MARKUP]
    assert browser.texts(".verdict li")[0].startswith("Spray lost at 1.")
    assert "Latest match" not in browser.drawn_plots()
    eventually((lab.folder / "runs/simulated-1-1/report.html").exists)
    browser.leave()


def test_a_run_without_a_fasta_has_its_page_and_metrics(lab, browser):
    daemon = monitored(lab)
    assert fetch(daemon, "/healthz") == (200, "ok\n")
    assert "\nionpilot_running 0\n" in fetch(daemon, "/metrics")[1]
    acquire(daemon.link, 'a"b\\c\nd', lambda _: [(500.26, 2, 1e6)], 3)

    lines = fetch(daemon, "/metrics")[1].splitlines()
    assert r'ionpilot_run_info{run="a\"b\\c d",method="top-n"} 1' in lines
    assert 'ionpilot_scans_total{level="1"} 29' in lines
    assert 'ionpilot_scans_total{level="2"} 1' in lines
    label = r'[a-z_]+="([^"\\]|\\["\\n])*"'
    typed = None
    for line in lines:
        if line.startswith("# TYPE "):
            typed = line.split()[2]
        elif not line.startswith("# HELP "):
            assert re.fullmatch(rf"{typed}({{{label}(,{label})*}})? [-+.e\d]+", line)

    browser.open(daemon.url)
    eventually(lambda: browser.drawn_plots()[:1] == ["Ion chromatogram"])
    assert "Peptides" not in browser.tiles()
    browser.leave()


@pytest.mark.parametrize(
    ("method", "path", "options", "status"),
    [
        ("HEAD", "/", {}, 200),
        ("GET", "/metrics?x=1", {"headers": {"Host": "localhost:9000"}}, 200),
        ("GET", "/", {"headers": {"Range": "bytes=9999999-"}}, 200),
        ("GET", "/../summary.json", {}, 404),
        ("GET", "/state.json", {"headers": {"Host": "localhost.example"}}, 403),
        ("POST", "/", {"body": b"x" * 100_000}, 405),
        ("DELETE", "/metrics", {}, 405),
        ("GET", "/", {"headers": {"Cookie": "x" * 20_000}}, 400),
    ],
)
def test_it_only_reads_and_only_for_this_machine(lab, method, path, options, status):
    assert fetch(monitored(lab), path, method, **options)[0] == status


def test_clients_that_stall_hold_up_no_other(lab):
    daemon = monitored(lab)
    stalled = [socket.create_connection(daemon.address) for _ in range(200)]
    for client in stalled[-20:]:
        client.sendall(b"GET / HT")
    assert fetch(daemon, "/healthz")[0] == 200
    stalled[0].setblocking(False)
    assert stalled[0].recv(1) == b"", "the oldest has made room"
    for client in stalled:
        client.close()


def test_a_port_in_use_is_refused_before_any_run(lab):
    port = monitored(lab).address[1]
    second = lab.ionpilot(
        *("serve", "--out", lab.folder / "second", "--listen", "tcp://127.0.0.1:0"),
        *("--monitor", f"127.0.0.1:{port}"),
    )
    second.output(status=2)
    assert "already in use" in second.logged("cannot serve the monitor on ")

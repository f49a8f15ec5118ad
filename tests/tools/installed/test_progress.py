import re
import subprocess

import pytest
from terminal import Terminal, screen_after

SMALL = ["--minutes", "0.3", "--set", "sample.generated_proteins=30"]
BAR = re.compile(r"\r(\w+) \[[# ]*\] +(\d+)%[^\r\n]*?\x1b\[K")


def on_terminal(*arguments, **options):
    with Terminal("ionpilot", *arguments, **options) as terminal:
        return terminal.transcript()


def labels_in(transcript):
    return {label for label, _ in BAR.findall(transcript)}


@pytest.fixture(scope="module")
def simulated(prefix, tmp_path_factory):
    """A run that takes a second, and what a narrow terminal got meanwhile."""
    folder = tmp_path_factory.mktemp("progress")
    return folder, on_terminal(
        "simulate", *SMALL, "--speed", "20", "--out", "run", cwd=folder, columns=50
    )


def test_a_bar_advances_within_the_width_and_leaves_only_the_log(simulated):
    _, transcript = simulated
    assert labels_in(transcript) == {"indexing", "simulating"}
    percents = [
        int(percent)
        for label, percent in BAR.findall(transcript)
        if label == "simulating"
    ]
    assert percents == sorted(percents)
    assert percents[0] < percents[-1] <= 100
    assert (
        max(
            len(bar[0].strip("\r").removesuffix("\x1b[K"))
            for bar in BAR.finditer(transcript)
        )
        < 50
    )
    *log, last = screen_after(transcript)
    assert last == ""
    assert [
        line for line in log if not re.match(r"\d\d:\d\d:\d\d \w+: [^#]*$", line)
    ] == []
    assert any("identified" in line for line in log)


@pytest.mark.parametrize(
    ("arguments", "labels"),
    [
        (
            "search run/run.journal --fasta run/proteome.fasta --out searched",
            {"reading", "searching"},
        ),
        ("replay run/run.journal --out replayed", {"reading", "replaying"}),
        ("verify run", {"verifying"}),
        ("recover run", {"recovering"}),
        (f"compare {' '.join(SMALL)} --seeds 1 --jobs 2", {"comparing"}),
    ],
)
def test_long_work_shows_its_own_bar_and_erases_it(simulated, arguments, labels):
    transcript = on_terminal(*arguments.split(), cwd=simulated[0])
    assert labels_in(transcript) == labels
    assert [
        line for line in screen_after(transcript) if re.search(r"\] +\d+%", line)
    ] == []


def test_no_bar_is_drawn_when_quiet_on_a_dumb_terminal_or_into_a_pipe(simulated):
    run = simulated[0] / "run"
    piped = subprocess.run(
        ["ionpilot", "verify", run], capture_output=True, text=True, check=True
    )
    assert piped.stderr == ""
    plain = piped.stdout.replace("\n", "\r\n")
    assert on_terminal("verify", run, "--quiet") == plain
    assert on_terminal("verify", run, term="dumb") == plain


def test_a_job_in_the_background_draws_no_bar(simulated):
    with Terminal(
        "bash", "-mc", "ionpilot verify run & wait", cwd=simulated[0]
    ) as terminal:
        transcript = terminal.transcript()
    assert "confirmed" in transcript
    assert "\x1b" not in transcript

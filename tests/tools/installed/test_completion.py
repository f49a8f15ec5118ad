import shlex

import pytest
from conftest import output_of
from terminal import Terminal

SHELLS = {
    "bash": (
        ["--norc", "-i"],
        "source '{}/share/bash-completion/completions/ionpilot'",
    ),
    "zsh": (
        ["-f", "-i"],
        "bindkey -e; fpath+=('{}/share/zsh/site-functions'); autoload compinit; compinit -u -D",
    ),
}

# What is typed, and the last word after a Tab.
COMPLETIONS = {
    "sim": "simulate",
    "method che": "check",
    "simulate --instr": "--instrument",
    "simulate --force --instrument tri": "tribrid",
    "serve --listen tcp://127.0.0.1:0 --method top-s": "top-speed",
    "serve --method=top-s": "--method=top-speed",
    "serve --method min": "mine.toml",
    "method show crosslink-dss --fasta my": "my proteins.fasta",
    "method show etd": "etd-decision-tree",
    "ctl sho": "show-method",
    "ctl method adap": "adaptive",
    "ctl targets adap": "adap",
    "export runs --format lib": "library",
    "replay a.mzML --speed m": "max",
    "search a.mzML b.": "b.mgf",
    "search a.mzML --fasta=my": "--fasta=my proteins.fasta",
    "verify ru": "runs",
    "simulate --out min": "min",
    "serve --set dda.top": "dda.top_n=",
    "serve --set acquisition.polarity=n": "acquisition.polarity=negative",
    "serve --set runtime.journal=f": "runtime.journal=false",
    "simulate --set sample.generated": "sample.generated_proteins=",
    "serve --set sample.generated": "sample.generated",
    "serve --stal": "--stal",
}


@pytest.mark.parametrize("shell", SHELLS)
def test_tab_completes_commands_flags_names_keys_and_paths(shell, prefix, tmp_path):
    for name in ["mine.toml", "my proteins.fasta", "b.mgf", "run.mzML"]:
        (tmp_path / name).touch()
    (tmp_path / "runs").mkdir()
    options, setup = SHELLS[shell]
    completed = {}
    with Terminal(shell, *options, cwd=tmp_path, columns=500) as terminal:
        terminal.type(f"PS1='ready''> '; {setup.format(prefix)}\n")
        for typed in COMPLETIONS:
            terminal.wait_for(rb"ready> ")
            # Ctrl-A goes to the start, so that the line is printed and not run.
            terminal.type(f"ionpilot {typed}\t\x01printf '\\74%s\\76' \n")
            completed[typed] = (
                terminal.wait_for(rb"<([^<>]*)>[^<]*?(?=ready> )")[1]
                .decode()
                .rstrip("/")
            )
    assert completed == COMPLETIONS


@pytest.mark.parametrize(
    "line",
    ["", "nonsense ''", "-", "serve - --=", "serve -- -", "verify a b c", "--help ''"],
)
def test_a_strange_line_still_gets_an_answer(line):
    assert output_of("ionpilot", "--complete", *shlex.split(line)).split("\n")[0] in {
        "none",
        "files",
        "folders",
    }

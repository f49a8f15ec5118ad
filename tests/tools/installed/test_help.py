import gzip
import itertools
import re
import shlex
import subprocess

import pytest
from conftest import output_of


def commands_below(command):
    """Each command's name and help, nested ones too."""
    listing = (
        output_of(*command.split(), "--help")
        .partition("Subcommands:\n")[2]
        .partition("\n\n")[0]
    )
    for name in re.findall(r"^  (\S+)", listing, re.MULTILINE):
        yield f"{command} {name}", output_of(*command.split(), name, "--help")
        yield from commands_below(f"{command} {name}")


@pytest.fixture(scope="module")
def helps(prefix):
    found = dict(commands_below("ionpilot"))
    assert {"ionpilot serve", "ionpilot method keys"} <= found.keys()
    return found


def examples_in(help_text):
    return [
        line.strip()
        for line in help_text.partition("\nExample:\n")[2].splitlines()
        if line
    ]


def usage_fault(line):
    words = itertools.takewhile(
        lambda word: word[0] not in "&|>;", shlex.split(line, comments=True)[1:]
    )
    finished = subprocess.run(
        ["ionpilot", "--parse-only", *words],
        capture_output=True,
        text=True,
        check=False,
    )
    return finished.stderr if finished.returncode else None


def test_parsing_alone_finds_a_fault_and_runs_nothing(tmp_path):
    assert "--colour" in usage_fault("ionpilot method list --colour")
    assert "--out is required" in usage_fault("ionpilot serve")
    assert usage_fault(f"ionpilot keygen {tmp_path}/daemon") is None
    assert list(tmp_path.iterdir()) == []


def test_every_command_has_an_example_and_every_example_parses(helps):
    for command, help_text in helps.items():
        examples = examples_in(help_text)
        assert any(example.startswith(command) for example in examples), command
        for example in examples:
            assert usage_fault(example) is None, example


def test_every_action_of_ctl_has_an_example(helps):
    actions = output_of("ionpilot", "--complete", "ctl", "").split()[1:]
    assert {
        example.split()[2] for example in examples_in(helps["ionpilot ctl"])
    } == set(actions)


def test_every_command_in_the_manual_parses(prefix):
    lines = []
    for page in (prefix / "share/doc/ionpilot").rglob("*.md"):
        for block in page.read_text().replace("\\\n", " ").split("```")[1::2]:
            lines += [
                line
                for line in re.findall(r"^ *(ionpilot .*)", block, re.MULTILINE)
                if "$" not in line
            ]
    assert len(lines) > 20
    assert {line: fault for line in lines if (fault := usage_fault(line))} == {}


def test_the_man_page_renders_every_flag_and_example_without_a_warning(prefix, helps):
    source = gzip.decompress((prefix / "share/man/man1/ionpilot.1.gz").read_bytes())
    rendered = subprocess.run(
        ["groff", "-man", "-ww", "-Tutf8", "-P-cbou"],
        input=source,
        capture_output=True,
        check=True,
    )
    assert rendered.stderr == b""
    page = " ".join(rendered.stdout.decode().split())
    for command, help_text in helps.items():
        section = page[page.index(command + " ", page.index("COMMANDS")) :]
        for text in re.findall(r"^  (--\S+)", help_text, re.MULTILINE) + examples_in(
            help_text
        ):
            assert text in section, command
    assert (
        "--stall" not in page.partition("ionpilot serve ")[2].partition("Example:")[0]
    )

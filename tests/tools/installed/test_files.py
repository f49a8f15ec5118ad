import os
import re
import subprocess
from pathlib import Path

from conftest import install, output_of


def test_the_unit_starts_the_installed_program_as_a_declared_user(prefix):
    unit = (prefix / "lib/systemd/system/ionpilot@.service").read_text()
    assert f'\nExecStart="{prefix}/bin/ionpilot" serve ' in unit
    user = re.search(r"^User=(.*)", unit, re.MULTILINE)[1]
    assert f"\nu {user} " in (prefix / "lib/sysusers.d/ionpilot.conf").read_text()


def test_destdir_holds_every_file_and_is_named_in_none(tmp_path):
    stage, prefix = tmp_path / "stage", tmp_path / "100%"
    install(prefix, DESTDIR=str(stage))
    assert not prefix.exists()
    unit = Path(f"{stage}{prefix}/lib/systemd/system/ionpilot@.service").read_text()
    assert f'ExecStart="{tmp_path}/100%%/bin/ionpilot"' in unit
    manifest = (
        Path(os.environ["IONPILOT_BUILD"], "install_manifest_Unspecified.txt")
        .read_text()
        .splitlines()
    )
    assert {Path(f"{stage}{line}") for line in manifest} == {
        path for path in stage.rglob("*") if path.is_file()
    }


def test_the_installed_schemas_compile(prefix, tmp_path):
    output_of(
        "flatc", "--cpp", "-o", tmp_path, *(prefix / "share/ionpilot/schemas").iterdir()
    )
    assert {path.name for path in tmp_path.iterdir()} == {
        "ionpilot_generated.h",
        "journal_generated.h",
    }


def test_the_package_names_its_libraries_and_holds_a_stripped_program(tmp_path):
    config = Path(os.environ["IONPILOT_BUILD"], "CPackConfig.cmake")
    output_of(
        "cpack",
        "--config",
        config,
        "-B",
        tmp_path,
        "-D",
        "CPACK_DEBIAN_COMPRESSION_TYPE=gzip",
    )
    (package,) = tmp_path.glob("ionpilot_*.deb")
    assert "libzmq5" in output_of("dpkg-deb", "--field", package, "Depends")
    root = tmp_path / "root"
    subprocess.run(["dpkg-deb", "--extract", package, root], check=True)
    assert ", stripped" in output_of("file", root / "usr/bin/ionpilot")
    assert (
        'ExecStart="/usr/bin/ionpilot"'
        in (root / "usr/lib/systemd/system/ionpilot@.service").read_text()
    )
    assert (root / "usr/share/zsh/vendor-completions/_ionpilot").exists()
    assert (
        (root / "usr/share/doc/ionpilot/copyright")
        .read_text()
        .startswith("MIT License")
    )

"""What the command does when the console, the disk or a file is not as it should be."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from core.cli import main
from core.cli.output import write_whole
from core.errors import InputError

COMMAND = [sys.executable, "-m", "repairlimit"]


def test_a_locked_second_file_leaves_the_first_as_it_was(tmp_path, monkeypatch):
    old, new, locked = (tmp_path / name for name in ("old.csv", "new.csv", "locked.xlsx"))
    old.write_text("before")
    replace = Path.replace

    def refuse_one(self, target):
        if target == locked:
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refuse_one)
    with pytest.raises(InputError, match=r"locked\.xlsx: Permission denied"):
        write_whole(dict.fromkeys((old, new, locked), b"after"))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.csv": "before"}


def test_standard_input_is_read_and_a_windows_console_keeps_the_minus_sign():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run(
        [*COMMAND, "fit", "-"], input=b"hours\n0.1\n0.15\n0.3\n0.2\n0.5\n", capture_output=True, env=environment
    )
    assert run.returncode == 0 and b"mu -1." in run.stdout and b"?" not in run.stdout


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gets_a_message():
    with Path("/dev/full").open("w") as full:
        run = subprocess.run([*COMMAND, "data", "-"], input=b"cost\n1\n", stdout=full, stderr=subprocess.PIPE)
    assert (run.returncode, run.stderr.count(b"\n")) == (2, 1) and b"No space left" in run.stderr


def test_links_in_a_circle_get_a_message(tmp_path, capsys):
    loop = tmp_path / "loop.csv"
    loop.symlink_to(loop)
    assert main(["data", str(loop)]) == 2
    assert "loop.csv" in capsys.readouterr().err

"""The examples of each release's docs: their calls and numbers hold for good, and only sentences may change."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from core.cli import main
from core.cli.arguments import build_parser

HERE = Path(__file__).parent
RELEASES = ("first", "second", "third")


def recorded(name):
    return [
        pytest.param(command, record, id=f"{release}: {command}")
        for release in RELEASES
        for command, record in json.loads((HERE / release / name).read_bytes()).items()
    ]


@pytest.fixture(autouse=True)
def beside_the_export(tmp_path, monkeypatch):
    for path in HERE.glob("*.csv"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize(
    ("flags", "name"), [(("-m", "doctest", "-o", "ELLIPSIS"), "sessions.txt"), ((), "periodic.txt")]
)
def test_python_examples(release, flags, name):
    run = subprocess.run([sys.executable, *flags, HERE / release / name], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def assert_holds(now, then):
    """Later releases may add keys. Of each list the first items were kept."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for item, value in zip(now[:4], then, strict=True):
            assert_holds(item, value)
    else:
        assert now == (pytest.approx(then, rel=1e-5) if isinstance(then, float) else then)


@pytest.mark.parametrize(("command", "answer"), recorded("answers.json"))
def test_commands_give_the_same_keys_and_numbers(command, answer, capsys):
    assert main([*shlex.split(command), "--json"]) == 0
    assert_holds(json.loads(capsys.readouterr().out), answer)


@pytest.mark.parametrize(("command", "flags"), recorded("flags.json"))
def test_every_flag_is_still_taken(command, flags):
    parser = build_parser()._subparsers._group_actions[0].choices[command]
    assert set(flags) <= set(parser._option_string_actions)


def test_the_weibull_estimator_gives_the_fleet_plan_of_the_second_release(capsys):
    command = next(case.values[0] for case in recorded("answers.json") if case.values[0].startswith("fleet-plan van"))
    assert main([*shlex.split(command), "--estimator", "weibull", "--json"]) == 0
    assert_holds(json.loads(capsys.readouterr().out), {"cost": 9436.5997, "replacement_age": 8.1496571})

"""The examples in the docs run, and print what the docs say."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import core
from core.cli import main
from core.cli.arguments import build_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture(autouse=True)
def beside_the_export(tmp_path, monkeypatch):
    for path in (ROOT / "docs").glob("*.csv"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)


def python(*arguments):
    """In a process of its own, because the docs import repairlimit.core and this one has core."""
    run = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_sessions(page, tmp_path):
    (tmp_path / "session.txt").write_text("\n".join(blocks(page, "pycon")), "utf-8")
    python("-m", "doctest", "-o", "ELLIPSIS", "session.txt")


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_programs(page):
    python("-c", "\n".join(blocks(page, "python")))


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands(page, capsys):
    for step in "".join(blocks(page, "console")).replace("\\\n", "").split("$ repairlimit ")[1:]:
        command, _, expected = step.partition("\n")
        assert main(shlex.split(command)) == 0
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_every_public_name_and_flag_is_described():
    assert [
        name for name in core.__all__ if not re.search(rf"\b{name}\b", (ROOT / "docs/python.md").read_text("utf-8"))
    ] == []
    commands = build_parser()._subparsers._group_actions[0].choices.values()
    flags = {flag for command in commands for flag in re.findall(r"--[a-z-]+", command.format_usage())}
    assert flags - set(re.findall(r"--[a-z-]+", (ROOT / "docs/command-line.md").read_text("utf-8"))) == set()


def test_links_between_pages_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([\w./-]+)", page.read_text("utf-8"))]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []

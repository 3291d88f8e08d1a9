"""The layers' order, and the package as a user installs it."""

import ast
import graphlib
import importlib.util
import inspect
import json
import re
import shutil
import socket
import subprocess
import sys
import tomllib
import urllib.request
import zipfile
from collections import Counter
from pathlib import Path

import pytest

import core
from benchmarks.serving import free_port, listening
from core.models import Model, Result

ROOT = Path(__file__).parents[1]
SOURCE = [path for folder in ("core", "pages") for path in (ROOT / folder).rglob("*.py")]
LAYERS = [
    "caching",
    "lexicon",
    "sentences",
    "errors",
    "cautions",
    "arrays",
    "units",
    "parameters",
    "docstrings",
    "data",
    "intake",
    "laws",
    "recurrent",
    "ttt",
    "models",
    "analysis",
    "advice",
    "scenario",
    "charts",
    "export",
    "samples",
    "cli",
]


def imports(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ((f"{module}.{alias.name}", node.level > 0) for alias in node.names)


def test_imports_run_one_way():
    faults = []
    for path in set((ROOT / "core").rglob("*.py")) - {ROOT / "core" / "__init__.py"}:
        own = LAYERS.index(path.relative_to(ROOT / "core").parts[0].removesuffix(".py"))
        for name, relative in imports(path):
            top, second, *_ = f"{name}.".split(".")
            if LAYERS.index(second) > own if relative else top in ("core", "repairlimit", "pages", "streamlit"):
                faults.append((path.name, name))
    assert faults == []


def test_streamlits_internals_and_its_download_button_stay_out_of_the_pages():
    for path in (ROOT / "pages").rglob("*.py"):
        names = [name for name, _ in imports(path) if name.startswith("streamlit.")]
        assert all(name.startswith("streamlit.typing.") for name in names), path
        assert "download_button" not in path.read_text("utf-8"), path


def test_no_modules_import_each_other_in_a_circle():
    modules = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in SOURCE
    }
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name, _ in imports(path)} & modules.keys()
        for module, path in modules.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)


def test_hardly_any_code_tests_the_type_of_a_model_or_result():
    def family(base):
        return {base.__name__}.union(*map(family, base.__subclasses__()))

    names = "|".join(family(Model) | family(Result))
    pattern = rf"\b(?:isinstance\(.*, |issubclass\(.*, |is |is not |== |case )[\w |]*\b(?:{names})\b[()\n:]"
    assert len([hit for path in SOURCE for hit in re.findall(pattern, path.read_text("utf-8"))]) <= 5


def test_core_sentences_hold_no_flags():
    paths = [path for path in SOURCE if path.parent.name != "cli" and path != ROOT / "core/scenario/migrations.py"]
    assert [path.name for path in paths if "(--" in path.read_text("utf-8")] == []


@pytest.mark.parametrize("name", core.__all__)
def test_every_public_name_explains_itself(name):
    public = getattr(core, name)
    words, example, _ = public.__doc__.partition(">>>")
    assert example and len(words.split()) > 8
    described = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^\s*([\w*, ]+) : ", words))))
    if name != "InputError":
        assert set(inspect.signature(public).parameters) - described <= {"from_data", "sample", "notes", "choices"}
    assert "Examples\n" in words and (inspect.isclass(public) or "Returns\n" in words)
    assert not hasattr(public, "solve") or "Returns\n" in inspect.getdoc(public.solve)


def test_the_top_level_has_every_public_name_and_says_when_two_copies_are_mixed():
    script = """
import sys, core, repairlimit
from importlib import metadata
assert all(getattr(repairlimit, name) is getattr(repairlimit.core, name) for name in core.__all__)
assert repairlimit.__version__ == metadata.version("repairlimit")
try:
    repairlimit.AgeReplacement(preventive_cost=1, failure_cost=5).solve(core.Weibull(2, 1))
except repairlimit.InputError as error:
    sys.exit("imported twice" not in str(error))
sys.exit(1)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)


def test_no_two_public_classes_share_a_name():
    names = Counter(name for path in SOURCE for name in re.findall(r"(?m)^class ([A-Z]\w*)", path.read_text("utf-8")))
    assert [name for name, count in names.items() if count > 1] == []


def test_pages_and_commands_hold_no_mathematics():
    paths = [*(ROOT / "pages").rglob("*.py"), *(ROOT / "core" / "cli").glob("*.py")]
    assert [
        (path.name, name)
        for path in paths
        for name, _ in imports(path)
        if name.startswith(("scipy", "core.ttt", "core.models.solvers"))
    ] == []


def test_the_server_stays_on_this_computer():
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert (settings["server"]["address"], settings["browser"]["gatherUsageStats"]) == ("127.0.0.1", False)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    source, site = tmp_path_factory.mktemp("source") / "project", tmp_path_factory.mktemp("site")
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".venv", ".git", ".*_cache", "__pycache__", "build", "*.egg-info")
    )
    subprocess.run(
        [sys.executable, "-c", "from setuptools.build_meta import build_wheel; build_wheel('dist')"],
        cwd=source,
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next((source / "dist").glob("*.whl"))).extractall(site)
    return site


def test_the_wheel_holds_every_file_under_one_name(installed):
    assert [path.name for path in installed.iterdir() if path.suffix != ".dist-info"] == ["repairlimit"]
    wanted = [
        path
        for folder in ("core", "pages", ".streamlit")
        for path in (ROOT / folder).rglob("*.*")
        if path.suffix != ".pyc"
    ]
    assert [
        path for path in [*wanted, ROOT / "app.py"] if not (installed / "repairlimit" / path.relative_to(ROOT)).exists()
    ] == []


def test_the_installed_command_works_from_any_directory(installed, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(installed))
    monkeypatch.setenv("STREAMLIT_SERVER_HEADLESS", "true")
    program = (
        f"import sys, repairlimit.core.cli as cli; assert cli.__file__.startswith({str(installed)!r}); "
        "sys.exit(cli.main())"
    )
    command = [sys.executable, "-c", program]
    flags = ["age-replacement", "--law=weibull:shape=2.5,scale=1", "--preventive-cost=1", "--failure-cost=5", "--json"]
    assert json.loads(subprocess.check_output([*command, *flags], cwd=tmp_path))["limit"] == pytest.approx(0.49304696)
    port = free_port()
    with listening([*command, f"--port={port}"], port, tmp_path):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert opener.open(f"http://127.0.0.1:{port}/_stcore/health").read() == b"ok"
        # Another loopback address would answer only if the server listened on every interface.
        with pytest.raises(OSError):
            socket.create_connection(("127.0.0.2", port), timeout=2)


@pytest.mark.parametrize("study", [core.advise, core.confidence, core.near_optimal, core.simulate, core.tornado])
def test_a_study_that_is_given_an_advice_says_what_to_pass(study):
    advice = core.advise(core.AgeReplacement(preventive_cost=1, failure_cost=5).solve(core.Weibull(2, 1)))
    with pytest.raises(core.InputError, match=r"not an Advice: pass its \.best"):
        study(advice)


def test_a_fit_that_is_given_a_list_says_what_to_pass():
    for fit in (core.fit_all, lambda values: core.estimate(values, "smooth")):
        with pytest.raises(core.InputError, match=r"use Sample\(values\)"):
            fit([1, 2, 3, 4])

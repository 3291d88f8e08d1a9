"""Ten million rows through the command: its time and its peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from .solvers import MODEL
from .timing import Row

# Through a small go-between, because a child's peak starts from the size of the process that forked it.
_MEASURE = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)"
_REPORT = "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"


def cost_file(rows: int, seed: int = 1) -> bytes:
    costs = np.random.default_rng(seed).lognormal(5, 1.5, rows)
    return ("cost\n" + "".join(map("{:.6f}\n".format, costs.tolist()))).encode()


def run_command(arguments: list[str]) -> tuple[float, int]:
    """Its seconds, and its peak memory in kilobytes."""
    command = [os.fspath(Path(sys.executable).with_name("repairlimit")), *arguments]
    start = time.perf_counter()
    kilobytes = int(subprocess.check_output([sys.executable, "-c", f"{_MEASURE}; {_REPORT}", *command]))
    return time.perf_counter() - start, kilobytes


def measure() -> list[Row]:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in MODEL.values().items()]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "costs.csv"
        path.write_bytes(cost_file(10_000_000))
        seconds, kilobytes = run_command(["cost-limit", str(path), *flags, "--json"])
    return [
        (
            "Ten million rows from the command line",
            "< 2 GB",
            f"{kilobytes / 2**20:.2f} GB, {seconds:.1f} s",
        )
    ]

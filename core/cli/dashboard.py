"""Starting the dashboard. It gets a process of its own: pages import `core`, and this one has `repairlimit.core`."""

import os
import subprocess
import sys
from pathlib import Path

from ..errors import InputError

APP = Path(__file__).resolve().parents[2] / "app.py"


def open_dashboard(port: int | None) -> int:
    if port is not None and not 0 < port < 65536:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    # -P keeps the working directory off the path, where a folder named core or pages would shadow ours.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP), *([f"--server.port={port}"] if port else [])]
    if os.name == "posix":  # replacing this process lets a signal reach the server
        os.execv(sys.executable, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0

"""Each browser's work, kept in the server's memory so that a reload or a lost connection loses nothing.

A workspace is found only by the secret in its browser's cookie.
"""

import gc
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from ..uploads.upload import NO_FILE, Attempt

COOKIE = "repairlimit"
KEPT_HOURS = 24
MOST_BYTES = 2 << 30  # for all browsers together
MOST_BROWSERS = 1000
_MOST_FILES = 4  # for one browser, besides those that its pages are using
FORGOTTEN = "Your files and settings were forgotten, as asked in this browser."
EXPIRED = f"Your files were dropped after {KEPT_HOURS} hours without use."
CROWDED_OUT = "Your files were dropped to make room in the server's memory."


@dataclass(eq=False)
class Workspace:
    """One browser's records, files and page settings, shared by all its tabs."""

    records: Attempt = NO_FILE  # the current ones, on which every page opens
    pages: dict[str, Any] = field(default_factory=dict)  # each page's latest state, by address
    files: dict[str, Any] = field(default_factory=dict)  # the latest reading of each upload, by token; newest last
    views: dict[str, dict[str, Any]] = field(default_factory=dict)  # what the widgets last showed
    used: float = field(default_factory=time.time)
    forgotten: bool = False
    loss: str = ""  # what became of this browser's earlier work, if that is known

    def keep_file(self, attempt: Any) -> None:
        """Keeps the latest reading of a file, and drops the oldest file once there are too many."""
        if self.files.get(attempt.token) is not attempt:
            others = [(token, kept) for token, kept in list(self.files.items()) if token != attempt.token]
            self.files = dict([*others, (attempt.token, attempt)][-_MOST_FILES:])
            if len(others) >= _MOST_FILES:
                gc.collect()  # the dropped file's arrays are large but few, so Python would leave them for long

    def attempts(self) -> list[Any]:
        """Every upload that the workspace holds, whether a page is using it or not."""
        in_use = [upload.latest for state in list(self.pages.values()) for upload in state.uploads]
        return [attempt for attempt in (self.records, *self.files.values(), *in_use) if attempt.token]

    @property
    def size(self) -> int:
        """About how many bytes of memory its files take, counting each once."""
        return sum({attempt.token: attempt.size for attempt in self.attempts()}.values())

    def forget(self) -> None:
        self.records, self.pages, self.files, self.views, self.forgotten = NO_FILE, {}, {}, {}, True


class Workspaces:
    """The workspaces of all browsers, by the secrets in their cookies."""

    def __init__(self) -> None:
        self._by_secret: dict[str, Workspace] = {}
        self._losses: dict[str, str] = {}  # by secret, the newest last
        self._lock = threading.Lock()  # held for a look-up only, never while anything is solved

    def find(self, secret: str) -> Workspace | None:
        """The browser's workspace, or None if it has none or asked for it to be forgotten."""
        found = self._by_secret.get(secret)
        return found if found and not found.forgotten else None

    def open(self, secret: str) -> Workspace:
        """The browser's workspace, marked as just used. A new one is told what became of the one before."""
        with self._lock:
            workspace = self.find(secret)
            if workspace is None:
                loss = FORGOTTEN if secret in self._by_secret else self._losses.pop(secret, "")
                workspace = self._by_secret[secret] = Workspace(loss=loss)
        workspace.used = time.time()
        return workspace

    def tidy(self, now: float) -> None:
        """Drops the workspaces that have expired and then, the longest unused first, those that do not fit."""
        with self._lock:
            newest_first = sorted(self._by_secret.items(), key=lambda item: -item[1].used)
            self._by_secret, room = {}, MOST_BYTES
            for secret, workspace in newest_first:
                if workspace.forgotten:
                    self._losses[secret] = FORGOTTEN
                elif now - workspace.used >= 3600 * KEPT_HOURS:
                    self._losses[secret] = EXPIRED
                elif workspace.size > room or len(self._by_secret) >= MOST_BROWSERS:
                    self._losses[secret] = CROWDED_OUT
                else:
                    self._by_secret[secret], room = workspace, room - workspace.size
            self._losses = dict(list(self._losses.items())[-MOST_BROWSERS:])


WORKSPACES = Workspaces()

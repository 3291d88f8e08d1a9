"""Analyses that work on the result of any model: sensitivity, confidence, simulation, evidence and groups.

Long work reports the share that it has done, from 0 to 1, to a `Progress` function.
"""

from collections.abc import Callable

Progress = Callable[[float], None]

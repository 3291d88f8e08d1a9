"""Long work reports the share that it has done, from 0 to 1, to a function of this type."""

from collections.abc import Callable

Progress = Callable[[float], None]

"""Two caches that store their results on the object concerned, so that the results last just as long as it does.

Neither cache has a lock. Before Python 3.12, the cached property of functools holds one for all instances, so one
browser's slow solve would stop the others'.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

Owner = TypeVar("Owner")
P = ParamSpec("P")
T = TypeVar("T")
_MOST_ANSWERS = 6


class cached_property(Generic[T]):
    """A property that is computed once for each instance, like that of functools but with no lock."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: T = vars(instance).setdefault(self._name, self._compute(instance))
        return value


def remembered(compute: Callable[Concatenate[Owner, P], T]) -> Callable[Concatenate[Owner, P], T]:
    """Decorator that caches a function's last six results on its first argument, keyed by its other arguments.

    A page makes the same calls on every rerun, so this spares it the work.
    """
    slot = f"{compute.__module__}.{compute.__qualname__}"

    @wraps(compute)
    def recall(owner: Owner, /, *arguments: P.args, **named: P.kwargs) -> T:
        known: dict[Any, T] = vars(owner).get(slot, {})
        key = (*arguments, *named.items())
        if key not in known:
            latest = list(known.items())[1 - _MOST_ANSWERS :]
            # A new dictionary each time, so that another thread never sees one change under it.
            known = dict(latest)
            known[key] = compute(owner, *arguments, **named)
            vars(owner)[slot] = known
        return known[key]

    return recall

"""For answers of which a page shows only a part at a time."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Generic, TypeVar

T = TypeVar("T")


class Deferred(Mapping[str, T], Generic[T]):
    """Each value is worked out when it is first asked for. The entries of `earlier` come first."""

    def __init__(self, makers: Mapping[str, Callable[[], T]], earlier: Mapping[str, T] | None = None) -> None:
        taken: dict[str, Callable[[], T]] = (
            {key: partial(earlier.__getitem__, key) for key in earlier} if earlier else {}
        )
        self._makers = {key: cache(make) for key, make in {**taken, **makers}.items()}

    def __getitem__(self, key: str) -> T:
        return self._makers[key]()

    def __contains__(self, key: object) -> bool:
        return key in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)

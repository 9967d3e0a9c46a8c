"""The one search behind remedies and `size`: narrow down a row of values for some keys, and really build each trial."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

from gear3d.building.effort import Effort
from gear3d.building.sets import Built, build_any
from gear3d.designs.design import Design
from gear3d.designs.files import make, overridden
from gear3d.errors import Refusal, Remedy

T = TypeVar("T")


class Bisection(Generic[T]):
    """A search along options that rise. Loop over it, and say after each trial on which side to go on.

        options   a  b  c  d  e  f  g
        1st                d              too little: look_higher()
        2nd       .  .  .  .     f        will do, or too much: look_lower()
        3rd       .  .  .  .  e  .  .

    A trial that tells nothing needs no call. Then its nearest neighbour is tried next.
    """

    def __init__(self, options: Sequence[T], first: int | None = None) -> None:
        """`first` is the index of the option to start with; by default the middle one."""
        self._options = options
        self._open = list(range(len(options)))
        self._aim = first
        self._current = 0

    def __iter__(self) -> Iterator[T]:
        while self._open:
            aim = self._open[len(self._open) // 2] if self._aim is None else self._aim
            self._current = min(self._open, key=lambda index: abs(index - aim))
            self._open.remove(self._current)
            self._aim = aim
            yield self._options[self._current]

    def look_higher(self) -> None:
        """Rule out all below the option that was just tried."""
        self._open = [index for index in self._open if index > self._current]
        self._aim = None

    def look_lower(self) -> None:
        """Rule out all above the option that was just tried."""
        self._open = [index for index in self._open if index < self._current]
        self._aim = None

    def aim_at(self, index: int) -> None:
        """Try the open option nearest to this one next, in place of the middle one."""
        self._aim = index


def with_keys(design: Design, changes: Remedy) -> dict[str, Any]:
    """Return the keys that were given for a design, changed just as `--set` would change them."""
    given = design.model_dump(mode="json", exclude_unset=True) | {"kind": design.kind}
    return overridden(given, changes)


def trial(keys: dict[str, Any], effort: Effort | None = None, in_haste: bool = False) -> Built | Refusal:
    """Build the keys of a design file. A refusal is returned, and not raised."""
    try:
        return build_any(make(keys, Path()), effort, in_haste)
    except Refusal as refusal:
        return refusal

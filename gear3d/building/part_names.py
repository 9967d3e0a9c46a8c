"""Each part needs files of its own."""

import unicodedata
from collections.abc import Iterable

from gear3d.errors import Refusal
from gear3d.names import FILE_ENDINGS
from gear3d.trains.part import Part


def require_distinct_names(parts: Iterable[Part], assembly: str) -> None:
    """Refuse names that would give two files one path, also on a disk that ignores case."""
    owners = {assembly: "the assembly"}
    for part in sorted(parts, key=lambda part: part.label != part.name):  # so that a name which was given is blamed
        for ending in FILE_ENDINGS:
            stem = unicodedata.normalize("NFC", part.stem + ending).casefold()
            if stem in owners:
                raise Refusal(
                    f"{part.name}.name: {part.label!r} would give it the same files as {owners[stem]}. Choose another"
                )
            owners[stem] = f"the {part.name}"

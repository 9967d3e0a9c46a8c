"""What a name that is not known may have been meant for."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from math import ceil

from gear3d.names import GEAR, PINION

_LETTERS_FOR_A_SLIP = 5  # a name may have one wrong letter in so many, or part of so many
_SHORTEST_ABBREVIATION = 3
_COMMON_WORDS = {PINION.label, GEAR.label, "number"}


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())


def _slips(typed: str, name: str) -> int:
    """How many letters are wrong, missing, extra or out of place."""
    shared = max(
        sum(block.size for block in SequenceMatcher(None, *texts).get_matching_blocks())
        for texts in ((typed, name), (name, typed))  # the matcher is greedy, and may do better one way round
    )
    return max(len(typed), len(name)) - shared


def _is_misspelt(typed: list[str], name: list[str]) -> bool:
    """Whether the typed words are those of a name, but for a slip or two."""
    letters, right = "".join(typed), "".join(name)
    longest = max(len(letters), len(right))
    allowed = ceil(longest / _LETTERS_FOR_A_SLIP)
    return abs(len(letters) - len(right)) <= allowed and _slips(letters, right) <= min(allowed, longest - 2)


def _is_shortened(typed: list[str], name: list[str]) -> bool:
    """Whether the typed words are some of a name's, or the start of it."""
    letters = "".join(typed)
    return len(letters) >= _SHORTEST_ABBREVIATION and (set(typed) <= set(name) or "".join(name).startswith(letters))


def _is_lengthened(typed: list[str], name: list[str]) -> bool:
    """Whether a name's words are among those typed. Some words alone are in too many to tell anything."""
    return set(name) <= set(typed) and not set(name) <= _COMMON_WORDS


def nearest(typed: str, names: Iterable[str]) -> str | None:
    """Return the name that was probably meant, or None if none is near. Of equals, the first.

    A dotted name may have been typed in full, or by its last part.
    """
    words = _words(typed)
    spellings = [(name, _words(form)) for name in names for form in dict.fromkeys([name, name.rpartition(".")[2]])]
    for is_near in (_is_shortened, _is_misspelt, _is_lengthened):
        slips = [(_slips("".join(words), "".join(form)), name) for name, form in spellings if is_near(words, form)]
        if slips:
            return min(slips, key=lambda slip: slip[0])[1]
    return None

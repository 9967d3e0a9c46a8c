"""How far a set's teeth miss the ratio that was asked for."""

from collections.abc import Iterator

from gear3d.kinds.kind import Figures
from gear3d.severity import Note
from gear3d.tolerances import ROUNDING


def ratio_error(asked: float, ratio: float) -> float:
    """Return the share by which a ratio is too great. A positive one that was `asked` for leaves the sense open."""
    error = (ratio if asked < 0 else abs(ratio)) / asked - 1
    return error if abs(error) > ROUNDING else 0.0


def ratio_notes(sections: Figures) -> Iterator[str]:
    """Tell of teeth that were found for a ratio and miss it, from the report's sections."""
    if "alternatives" in sections and sections["ratio_error"]:
        yield Note(
            f"The teeth that were found miss the ratio by {100 * sections['ratio_error']:+.2g}%. "
            "If it must be exact, give ratio_tolerance = 0."
        )

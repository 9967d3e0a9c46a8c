"""The unit in which a design is shown: that in which it was typed. A report's own figures are always mm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from gear3d.designs.table import INCH
from gear3d.numerics import Array

Lengths = TypeVar("Lengths", float, Array)


@dataclass(frozen=True)
class Units:
    """Writes lengths in mm or in inches.

    >>> inches = Units.of({"typed_units": "inch"})
    >>> inches.length(41.275), inches.limits([41.284, 41.3]), inches.name
    ('1.6250', '1.6254 to 1.6260', 'in')
    """

    name: str  # as it follows a figure
    word: str  # as a title block has it
    size: float  # in mm
    places: int
    fine: str  # the name of a thousandth of it

    @staticmethod
    def of(report: Mapping[str, Any]) -> "Units":
        return INCHES if report.get("typed_units") == "inch" else MILLIMETRES

    @property
    def is_inch(self) -> bool:
        return self == INCHES

    @property
    def on_axis(self) -> str:
        """Its name at the start of a chart's label, where "in" would read as the other word."""
        return self.word if self.is_inch else self.name

    def value(self, mm: Lengths) -> Lengths:
        """Convert a length, or an array of any shape, to this unit."""
        return mm / self.size

    def length(self, mm: float) -> str:
        """Write a length to a micron, or to a ten-thousandth of an inch."""
        return f"{round(self.value(mm), self.places) + 0.0:.{self.places}f}"  # adding zero turns -0.0 into 0.0

    def limits(self, ends: Sequence[float]) -> str:
        """Write the least and the greatest of two lengths; or the one, if they read alike."""
        return " to ".join(dict.fromkeys(self.length(end) for end in sorted(ends)))

    def readout(self, more_places: int = 0) -> str:
        """Return the format of a length that is already in this unit, with the unit's name."""
        return f"{{:z.{self.places + more_places}f}} {self.name}"

    def tolerance(self, microns: float) -> str:
        """Write a tolerance that is given in µm, in this unit. It has a further place if it needs one."""
        return f"{self.value(microns / 1000):.{self.places + 1}f}".removesuffix("0")


MILLIMETRES = Units("mm", "millimetres", 1.0, 3, "µm")
INCHES = Units("in", "inches", INCH, 4, "thou")

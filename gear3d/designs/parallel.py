"""What pairs on parallel axes have in common."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import model_validator

from gear3d.designs.body import StackBody
from gear3d.designs.cautions import chosen, idle
from gear3d.designs.design import Design
from gear3d.designs.table import angle, key, size


class Parallel(Design):
    face_width: float | None = size(
        None, "The width along the axis. By default 8 modules; or the lesser, if each member gives its own."
    )
    helix_angle: float = angle(0.0, "The helix angle on the pitch curve.", 0, 60)
    hand: Literal["left", "right"] = key(
        "right", "The pinion's hand of helix; that of its lower half, if it is a herringbone."
    )
    herringbone: bool = key(False, "Reverse the helix in mid-face.")
    groove: float | None = size(
        None, "The width of a gap between a herringbone's halves, to 0.25 modules under the root."
    )
    pinion: StackBody = StackBody()
    gear: StackBody = StackBody()

    @model_validator(mode="after")
    def _has_helix(self) -> Self:
        if self.herringbone and not self.helix_angle:
            raise ValueError("herringbone needs a helix_angle")
        if self.groove and not self.herringbone:
            raise ValueError("groove is the gap in a herringbone. Give herringbone = true")
        return self


def shared_width(design: Parallel) -> float | None:
    """Return the pair's face width as far as the keys give it: its own, or else the least of all its members'."""
    tables = [design.gear] if isinstance(design.teeth, int) else [design.pinion, design.gear]
    return design.face_width or min(table.face_width or 0.0 for table in tables) or None


def cautions(design: Parallel, built: dict[str, Any]) -> Iterator[str]:
    if chosen(design, "hand") and not design.helix_angle:
        yield idle("hand", "there is no helix_angle")

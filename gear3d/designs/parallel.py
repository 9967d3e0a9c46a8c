"""What pairs on parallel axes have in common."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import model_validator

from gear3d.designs.body import BodyKeys
from gear3d.designs.cautions import chosen, idle
from gear3d.designs.design import Design
from gear3d.designs.table import angle, key, size


class Parallel(Design):
    face_width: float | None = size(None, "The width along the axis. By default 8 modules.")
    helix_angle: float = angle(0.0, "The helix angle on the pitch curve.", 0, 60)
    hand: Literal["left", "right"] = key(
        "right", "The pinion's hand of helix; that of its lower half, if it is a herringbone."
    )
    herringbone: bool = key(False, "Reverse the helix in mid-face.")
    pinion: BodyKeys = BodyKeys()
    gear: BodyKeys = BodyKeys()

    @model_validator(mode="after")
    def _has_helix(self) -> Self:
        if self.herringbone and not self.helix_angle:
            raise ValueError("herringbone needs a helix_angle")
        return self


def cautions(design: Parallel, built: dict[str, Any]) -> Iterator[str]:
    if chosen(design, "hand") and not design.helix_angle:
        yield idle("hand", "there is no helix_angle")

"""The `[motion]` table of a non-circular pair: any one of several ways to give its law."""

from typing import Self

from pydantic import model_validator

from gear3d.designs.table import Table, angle, key

_SOURCES = ("gear_angle", "ratio", "table", "pitch_curve", "ellipse")
WIDEST_SECTOR = 340  # degrees


class Ellipse(Table):
    eccentricity: float = key(
        ..., "The eccentricity e of the pinion, whose radius is p / (1 − e·cos(lobes·t)).", ge=0, le=0.9
    )
    lobes: tuple[int, int] = key((1, 1), "The numbers of lobes, as `[pinion, gear]`, in the ratio of the teeth.")


class LawTable(Table):
    """The law. Give one of the first five keys. In a formula, t is the pinion's angle in radians."""

    gear_angle: str | None = key(None, "A formula for the gear's angle, in radians, against the pinion's sense.")
    ratio: str | float | None = key(None, "A formula for the gear's speed over the pinion's.")
    table: str | None = key(
        None, "A CSV of pinion_angle and gear_angle in degrees, and perhaps centre_distance.", "path"
    )
    pitch_curve: str | None = key(
        None,
        "The pinion's pitch curve: an SVG, DXF or CSV outline, which comes out as drawn; or a formula for its radius, "
        "which comes out as the mirror image of its polar plot. The centre distance follows.",
        "mm or drawing",
    )
    ellipse: Ellipse | None = key(None, "Ellipses with any number of lobes.")
    centre_distance: float | str | None = key(
        None, "The centre distance, as a number or a formula. The module then follows from it.", "mm"
    )
    sweep: float | None = angle(
        None, "The angle through which the pinion turns from 0. It makes open sectors.", 1, WIDEST_SECTOR
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(getattr(self, name) is not None for name in _SOURCES) != 1:
            raise ValueError(f"give exactly one of {', '.join(_SOURCES)}")
        if self.ellipse and min(self.ellipse.lobes) < 1:
            raise ValueError("ellipse.lobes must be 1 or more")
        return self

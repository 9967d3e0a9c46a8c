"""The table of a member: the part round its teeth."""

import unicodedata
from pathlib import Path
from typing import ClassVar, Literal, Self, get_args

from pydantic import field_validator, model_validator

from gear3d.designs.load import MaterialName, Properties
from gear3d.designs.table import Table, key, size

USUAL_DOUBLE_D = 1 / 6  # the depth of each flat, as a share of the size across them

BoreShape = Literal["round", "hexagon", "square", "double-d"]
BORE_SHAPES = get_args(BoreShape)


class Keyway(Table):
    width: float = size(..., "The keyway's width.")
    depth: float = size(..., "The keyway's depth beyond the bore, on its centre line.")


class Stem(Table):
    diameter: float = size(..., "The outside diameter.")
    length: float = size(..., "The length along the axis.")


class Bolts(Table):
    count: int = key(
        ..., "The number of holes. They are evenly spaced, and the first lies half a space from +X.", ge=1, le=200
    )
    circle: float = size(..., "The diameter of the circle through their centres.")
    diameter: float = size(..., "The diameter of each hole.")


class Named(Table):
    """The table of any part."""

    name: str | None = key(
        None, "The name of the part, and of its files. By default `pinion`, `gear` or `rack`.", max_length=100
    )

    @field_validator("name")
    @classmethod
    def _one_line(cls, name: str | None) -> str | None:
        if name is None:
            return None
        words = " ".join(name.split())
        if not words.strip(".") or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in words):
            raise ValueError("it needs letters or digits, and no control characters. Retype it, or leave it out")
        return words


class BodyKeys(Named):
    """A member's table."""

    elsewhere: ClassVar[dict[str, str]] = dict.fromkeys(
        ("outside_diameter", "root_diameter", "span", "over_pins", "over_balls"), 'It is for kind = "cylindrical"'
    )

    takes_both_stems: ClassVar[bool] = False

    bore: float = size(0.0, "The bore's diameter, or its size across the flats. 0 leaves the member solid.", ge=0)
    bore_shape: BoreShape | str = key(
        "round",
        "The bore's shape; a flat faces +X. In place of a shape and `bore`, it may name an SVG, DXF or CSV outline.",
        "path",
    )
    bore_allowance: float = size(
        0.0, "An allowance added to the bore, a keyway's width and a flat, for a fit or a printer.", ge=-5
    )
    keyway: Keyway | bool | Literal["inch"] = key(
        False, "A keyway on +X. `true` takes the size for the bore from DIN 6885-1, and `inch` from ANSI B17.1."
    )
    flat: float = size(0.0, "The depth of a D-flat in the bore, on +X; or of both flats of a double-D.", ge=0)
    set_screw: float = size(0.0, "The diameter of a radial hole through the middle of the hub, on +X.", ge=0)
    hub: Stem | None = key(
        None, "A hub: behind a bevel or face gear, or on top of a parallel-axis one. It excludes `shaft`."
    )
    shaft: Stem | None = key(None, "A shaft in one piece with the member, behind it.")
    bolts: Bolts | None = key(None, "A circle of through holes, parallel to the axis.")
    chamfer: float = size(0.0, "A chamfer on the outer edge and the bore at z = 0, the side on a printer's bed.", ge=0)
    tip_chamfer: float = size(0.0, "The depth of a chamfer along both edges of each tooth's tip.", ge=0)
    corner_chamfer: float = size(
        0.0, "A chamfer on the blank's corners, at both ends of the teeth. A worm has one unless this is 0.", ge=0
    )
    stock: float = size(0.0, "The finishing stock on each flank of a further solid, `MEMBER-rough.step`.", ge=0)
    material: MaterialName | Properties | None = key(
        None, "The material, for `[load]`. By default case-hardened steel."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.keyway and self.flat:
            raise ValueError("a bore takes a keyway or a flat, not both. Remove one")
        if self.hub and self.shaft and not self.takes_both_stems:
            raise ValueError("a member takes a hub or a shaft, not both. Remove one")
        if self.keyway and self.bore_shape != "round":
            raise ValueError("keyway needs a round bore. Remove it, or draw it in an outline")
        if self.flat and self.bore_shape not in ("round", "double-d"):
            raise ValueError("flat needs a round or a double-d bore. Remove it")
        if self.set_screw and not self.hub:
            raise ValueError("set_screw goes through a hub. Give hub")
        if self.bore_shape not in BORE_SHAPES:
            if not Path(self.bore_shape).suffix:
                raise ValueError(
                    f"bore_shape\0must be {', '.join(BORE_SHAPES)}, or the name of an SVG, DXF or CSV file"
                )
            return self
        if not self.bore and (self.keyway or self.flat or self.bore_allowance):
            raise ValueError("keyway, flat and bore_allowance need a bore. Give bore")
        if not self.bore and (self.set_screw or self.bore_shape != "round"):
            raise ValueError(f"{'set_screw' if self.set_screw else 'bore_shape'} needs a bore. Give bore")
        if self.bore and self.bore + self.bore_allowance <= 0:
            raise ValueError("bore_allowance closes the bore. Use a smaller one")
        return self


class ConeBody(BodyKeys):
    mounting_distance: float | None = size(
        None,
        "The distance from the crossing point to the back face, a hub or shaft included. By default the teeth get a "
        "sound web, and room for a chamfer.",
        ge=-1e5,
    )

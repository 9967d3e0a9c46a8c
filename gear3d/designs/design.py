"""What every kind of design has in common."""

import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, TypeVar, get_args

import numpy as np
from pydantic import Field, ValidationError, field_validator, model_validator

from gear3d.designs.described import ShowsKeys
from gear3d.designs.load import Load, MaterialName, Properties
from gear3d.designs.table import INCH, Table, angle, changed, filled, from_inches, key, refusal, size
from gear3d.errors import AtMost, Refusal, Unsound
from gear3d.tolerances import ROUNDING

if TYPE_CHECKING:
    from gear3d.pairs.pair import Pair


MOST_TEETH = 1000
MODULES = (0.05, 200.0)
USUAL_BACKLASH = 0.04  # modules
USUAL_MARKING = 0.006  # mm
USUAL_DOUBLE_D = 1 / 6  # the depth of each flat, as a share of the size across them

BoreShape = Literal["round", "hexagon", "square", "double-d"]
BORE_SHAPES = get_args(BoreShape)
Count = Annotated[int, Field(ge=2, le=MOST_TEETH)]
Starts = Annotated[int, Field(ge=1, le=MOST_TEETH)]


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


class Crowning(Table):
    """The relief that is taken off the pinion's flanks. On a cylindrical pinion it counts in the transverse section."""

    lengthwise: float = size(0.0, "Lead crowning: the relief at both ends of the face, with a parabola between.", ge=0)
    profile: float = size(
        0.0,
        "Profile crowning: the relief at the tip and at the foot of the working depth, with a parabola between.",
        ge=0,
    )
    tip_relief: float = size(0.0, "The relief at the tip. It grows as a parabola from `tip_relief_start`.", ge=0)
    tip_relief_start: float = key(
        0.75, "Where the tip relief begins, as a fraction of the working depth from its foot.", ge=0, le=0.95
    )


class Misalignment(Table):
    """Errors of assembly, for `check` and `view`. They change no solid."""

    pinion_axial: float = size(0.0, "P: moves the pinion along its axis, toward its back.", ge=-1e3)
    gear_axial: float = size(0.0, "G: moves the gear along its axis, toward its back.", ge=-1e3)
    offset: float = size(0.0, "E: moves the pinion sideways. Positive moves a hypoid's axes further apart.", ge=-1e3)
    shaft_angle: float = angle(0.0, "The error of the shaft angle. Parallel axes tilt in their own plane.", -5, 5)
    centre_distance: float = size(
        0.0, "The error of the centre distance, for parallel axes, worms and crossed helicals.", ge=-1e3
    )
    skew: float = angle(0.0, "The tilt of parallel axes out of their plane.", -5, 5)


class Design(Table, metaclass=ShowsKeys):
    """The inputs of a pair, under the names that a design file uses."""

    kind: str
    name: str | None = key(None, "The title of the report page.", max_length=200)
    units: Literal["mm", "inch"] = key("mm", "The unit of every length in the design. Output is always in millimetres.")
    file_units: Literal["mm", "inch"] | None = key(
        None, "The unit of lengths in tables and scans that name none. By default `units`."
    )
    teeth: tuple[Count, Count] = key(..., "The numbers of teeth, as `[pinion, gear]`.")
    module: float | None = size(
        None, "The size of the teeth: outer transverse for bevels, axial for worms, else normal."
    )
    diametral_pitch: float | None = key(None, "Teeth per inch of diameter, in place of `module`.", "1/inch", gt=0)
    circular_pitch: float | None = size(None, "The distance from tooth to tooth, π modules, in place of `module`.")
    backlash: float | None = size(
        None, "The total circular backlash, on the gear's outer pitch circle. By default 0.04 modules.", ge=0
    )
    normal_backlash: float | None = size(
        None, "The same backlash measured square to the flanks, in place of `backlash`.", ge=0
    )
    crowning: Crowning = Crowning()
    misalignment: Misalignment = Misalignment()
    load: Load | None = key(None, "")
    marking: float | None = size(
        None, "The thickness of marking compound, for the contact pattern. By default 0.006 mm."
    )

    if not TYPE_CHECKING:  # type checkers read gear3d/signatures.pyi

        def __init__(self, /, **keys: Any) -> None:
            try:
                super().__init__(**keys)
            except ValidationError as error:
                raise refusal(error) from None

    def build(self) -> "Pair":
        """Cut the members and check their geometry. Raises `Refusal` if they cannot be made or do not mesh.

        Its warnings are shown on a terminal and in a notebook.
        """
        from gear3d.pairs.pair import build

        return build(self, shows_warnings=True)


D = TypeVar("D", bound=Design)


def in_millimetres(design: D) -> D:
    """Return a design as the geometry takes it: with its lengths in mm, and its size as a module."""
    design = filled(design, file_units=design.units)
    if design.units == "inch":
        design = changed(from_inches(design), units="mm")
    sizes = {
        "module": design.module,
        "diametral_pitch": design.diametral_pitch and INCH / design.diametral_pitch,
        "circular_pitch": design.circular_pitch and design.circular_pitch / np.pi,
    }
    given = [(name, module) for name, module in sizes.items() if module]
    for name, module in given:
        design = filled(design, module=module)
        if abs(module / given[0][1] - 1) > ROUNDING:
            raise Refusal(f"{given[0][0]} and {name} disagree. Give one of them")
    return filled(design, marking=USUAL_MARKING)


def file_unit(design: Design) -> float:
    """Return the unit of the lengths in files that name none, in mm."""
    return INCH if design.file_units == "inch" else 1.0


def module_of(design: Design) -> float:
    if design.module is None:
        raise Refusal("module is missing. Give the size of the teeth as module, diametral_pitch or circular_pitch")
    least, most = MODULES
    if not least <= design.module <= most:
        raise Refusal(f"module: {design.module:g} mm is out of range. Use {least:g} to {most:g} mm")
    return design.module


def backlash_of(design: Design) -> float:
    """Return the backlash in mm, given or usual. One that would leave no tooth is refused."""
    module = module_of(design)
    if design.backlash is None:
        return USUAL_BACKLASH * module
    if design.backlash > module:
        raise Unsound(
            f"backlash: {design.backlash:g} mm would leave no tooth",
            f"Use well under {module:g} mm",
            {"backlash": AtMost(0.25 * module)},
        )
    return design.backlash


def require_angled_errors(design: Design) -> None:
    """Refuse the errors of assembly that only parallel axes have."""
    if design.misalignment.centre_distance or design.misalignment.skew:
        raise Refusal("misalignment: centre_distance and skew are for parallel axes. Use offset or the axial errors")


def require_skew_errors(design: Design) -> None:
    """Refuse the error of assembly that a worm pair or crossed helical gears do not have."""
    if design.misalignment.skew:
        raise Refusal("misalignment: skew is for parallel axes. Use shaft_angle")

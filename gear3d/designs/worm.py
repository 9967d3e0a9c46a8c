"""`kind = "worm"`: a cylindrical worm, and the throated wheel that its hob cuts."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from gear3d.designs.cautions import idle
from gear3d.designs.design import BodyKeys, Design, Starts, Stem
from gear3d.designs.table import angle, key, size
from gear3d.names import GEAR, PINION

MOST_STARTS = 12


class WormBody(BodyKeys):
    takes_both_stems: ClassVar[bool] = True

    hub: Stem | None = key(None, "At the upper end. By default the same as `shaft`.")
    shaft: Stem | None = key(None, "In one piece with the worm, at its lower end.")
    wire_diameter: float | None = size(None, "For the size over wires. By default about 1.68 normal modules.")


class WheelBody(BodyKeys):
    outside_diameter: float | None = size(None, "By default a module over the throat, or less if the tips need that.")


class Worm(Design):
    """A worm and its wheel, on axes at a right angle. The worm is the `pinion`, and has its `shaft` at both ends."""

    elsewhere: ClassVar[dict[str, str]] = {
        "profile_shift": "The wheel takes the shift that centre_distance needs",
        "shaft_angle": 'A worm lies at 90°. For other angles use kind = "crossed"',
    }

    kind: Literal["worm"] = "worm"
    teeth: tuple[Starts, Starts] = key(..., f"`[starts, wheel]`, with up to {MOST_STARTS} starts.")
    worm_diameter: float | None = size(
        None,
        "On its pitch cylinder. By default what `centre_distance` leaves; else 10 modules, or more for many starts.",
    )
    lead_angle: float | None = angle(None, "On that cylinder, in place of `worm_diameter`.", 1, 45)
    form: Literal["ZA", "ZN", "ZI", "ZK"] = key(
        "ZA", "Straight in the axial section; in the slot's normal section; an involute; or ground by a double cone."
    )
    grinding_diameter: float | None = size(
        None, "Of that cone, for ZK, where it has its nominal width. By default 40 modules."
    )
    pressure_angle: float | None = angle(None, "Normal. By default 20; more for a steep lead.", 10, 35)
    hand: Literal["left", "right"] = key("right", "Of both members.")
    centre_distance: float | None = size(None, "The wheel takes the profile shift that it needs.")
    face_width: float | None = size(None, "The wheel's. By default as much as the worm reaches, short of undercut.")
    worm_length: float | None = size(None, "Of its threads. By default enough for all of the contact.")
    addendum_factor: float | None = key(
        None, "In modules. By default 1; above a lead angle of 15, its cosine.", gt=0.1, le=1.5
    )
    clearance_factor: float = key(0.25, "In modules.", ge=0.05, le=1)
    edge_radius: float | None = size(
        None,
        "Of the worm's root and the hob's tips, in the axial section. By default 0.3 modules, or as much as fits.",
        ge=0,
    )
    hob_oversize: float = size(0.0, "Added to the hob's diameter, which draws the contact in from the sides.", ge=0)
    friction: float = key(0.05, "Its coefficient, for the efficiency.", ge=0, le=0.5)
    pinion: WormBody = WormBody()
    gear: WheelBody = WheelBody()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.teeth[PINION] > MOST_STARTS or self.teeth[GEAR] == 1:
            raise ValueError(
                f'teeth: a worm has up to {MOST_STARTS} starts, and they come first. Or use kind = "crossed"'
            )
        return self


def cautions(design: Worm, built: dict[str, Any]) -> Iterator[str]:
    if design.grinding_diameter and design.form != "ZK":
        yield idle("grinding_diameter", 'the form is not "ZK"')

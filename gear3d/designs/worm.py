"""`kind = "worm"`: a cylindrical worm, and the throated wheel that its hob cuts."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from gear3d.designs.body import BodyKeys, Stem
from gear3d.designs.cautions import idle
from gear3d.designs.design import Design, Starts
from gear3d.designs.table import angle, key, size
from gear3d.names import GEAR, PINION

MOST_STARTS = 12


class WormBody(BodyKeys):
    elsewhere: ClassVar[dict[str, str]] = BodyKeys.elsewhere | {"face_width": "A worm's is worm_length, at the top"}
    takes_both_stems: ClassVar[bool] = True

    hub: Stem | None = key(
        None,
        "A shaft at the worm's upper end. By default the first step of `shaft`, if there is no `front_shaft`.",
    )
    wire_diameter: float | None = size(
        None, "The wires' diameter, for the size over wires. By default about 1.68 normal modules."
    )


class WheelBody(BodyKeys):
    elsewhere: ClassVar[dict[str, str]] = BodyKeys.elsewhere | {"face_width": "The wheel's is face_width, at the top"}

    outside_diameter: float | None = size(
        None, "The wheel's largest diameter. By default a module over the throat, or less if the tips need that."
    )


class Worm(Design):
    """A worm and its wheel, on axes at a right angle. The worm is the `pinion`, and has its `shaft` at both ends.

    >>> import gear3d
    >>> gear3d.Worm(teeth=(2, 30), module=3, worm_diameter=44).build().report["design"]["centre_distance"]
    67.0
    """

    elsewhere: ClassVar[dict[str, str]] = {
        "profile_shift": "The wheel takes the shift that centre_distance needs",
        "shaft_angle": 'A worm lies at 90°. For other angles use kind = "crossed"',
    }

    kind: Literal["worm"] = "worm"
    teeth: tuple[Starts, Starts] = key(..., f"`[starts, wheel]`, with up to {MOST_STARTS} starts.")
    worm_diameter: float | None = size(
        None,
        "The worm's pitch diameter. By default what `centre_distance` leaves; else 10 modules, or more for many "
        "starts.",
    )
    lead_angle: float | None = angle(None, "The lead angle on the pitch cylinder, in place of `worm_diameter`.", 1, 45)
    form: Literal["ZA", "ZN", "ZI", "ZK"] = key(
        "ZA",
        "The flank form: straight in the axial section (ZA) or in the slot's normal section (ZN), an involute (ZI), "
        "or ground by a double cone (ZK).",
    )
    grinding_diameter: float | None = size(
        None, "The diameter of ZK's grinding wheel, where it has its nominal width. By default 40 modules."
    )
    pressure_angle: float | None = angle(
        None, "The normal pressure angle. By default 20; more for a steep lead.", 10, 35
    )
    hand: Literal["left", "right"] = key("right", "The hand of both members.")
    centre_distance: float | None = size(None, "The centre distance. The wheel takes the profile shift that it needs.")
    face_width: float | None = size(
        None, "The wheel's face width. By default as much as the worm reaches, short of undercut."
    )
    worm_length: float | None = size(None, "The length of the threads. By default enough for all of the contact.")
    addendum_factor: float | None = key(
        None, "The addendum in modules. By default 1; above a lead angle of 15°, that angle's cosine.", gt=0.1, le=1.5
    )
    clearance_factor: float = key(0.25, "The clearance in modules.", ge=0.05, le=1)
    edge_radius: float | None = size(
        None,
        "The radius of the worm's root and the hob's tips, in the axial section. By default 0.3 modules, or as much "
        "as fits.",
        ge=0,
    )
    hob_oversize: float = size(
        0.0, "How much larger the hob's diameter is than the worm's. It draws the contact in from the sides.", ge=0
    )
    friction: float = key(0.05, "The coefficient of friction, for the efficiency.", ge=0, le=0.5)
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

"""`kind = "differential"`: two side gears, and spiders on a cross; perhaps with the ring and pinion that drive it."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

from pydantic import field_validator, model_validator

from gear3d.designs.bevel import Bevel, BevelBody
from gear3d.designs.body import Stem
from gear3d.designs.cautions import idle
from gear3d.designs.design import Count, Crowning
from gear3d.designs.plates import Bar
from gear3d.designs.sets import SetDesign, given
from gear3d.designs.table import Table, key, size

_HOLDING_KEYS = ("bore_shape", "keyway", "flat", "spline", "set_screw", "shaft", "front_shaft")
_OF_WHOLE_SET = ("name", "units", "file_units", "load", "drawing", "marking")


class Spider(BevelBody):
    """Each spider, with the keys of a bevel pinion, but for those that would fix it to a shaft."""

    bore: float | None = size(None, "The round bore in which its arm lies. By default 0.55 of the toe's pitch circle.")  # type: ignore[assignment]
    back_radius: float | None = size(
        None,
        "The radius of its spherical back; 0 makes that flat. By default a sphere just clear of the teeth, unless a "
        "distance or a hub is given.",
        ge=0,
    )

    @model_validator(mode="after")
    def _turns_on_its_arm(self) -> Self:
        if name := next((name for name in _HOLDING_KEYS if name in given(self)), None):
            raise ValueError(f"{name}\0is not for a spider, which turns on an arm of the cross. Remove it")
        return self


class SideGear(BevelBody):
    """Each side gear, with the keys of a bevel gear."""

    bore: float | None = size(  # type: ignore[assignment]
        None, "The bore for its axle. By default 0.55 of the toe's pitch circle, unless it has a shaft.", ge=0
    )
    hub: Stem | bool | None = key(  # type: ignore[assignment]
        None,
        "The hub that runs in the case; `false` for none. By default it is 1.4 bores across and half as long, unless "
        "a `shaft` or a `mounting_distance` is given.",
    )


class Cross(Bar):
    """The cross, on whose arms the spiders turn. For two spiders it is one straight pin."""

    arm_diameter: float | None = size(None, "The diameter of the arms. By default 1 % under the spiders' bore.")
    arm_length: float | None = size(
        None, "From the centre to the end of each arm. By default the arms run through the case's wall."
    )


class Case(Table):
    """The case is not made. These keys say what room to leave for it."""

    wall: float | None = size(None, "The thickness of its wall. By default 2 modules.", ge=0)
    seat_distance: float | None = size(
        None,
        "From the centre of the cross to the back of the ring gear. By default the drive's crossing point is at that "
        "centre, or as near as clears the case.",
        ge=-1e5,
    )


class Differential(SetDesign):
    """A bevel differential, with its cross, and perhaps its ring and pinion.

    >>> import gear3d
    >>> differential = gear3d.Differential(teeth=(10, 16), module=4, spiders=4).build()
    >>> differential.ratio, differential.report["case"]["sphere_diameter"]
    (-1.0, 78.4)
    """

    elsewhere: ClassVar[dict[str, str]] = {
        "pinion": "The members of a differential are spider, side and cross. The drive's pinion is drive.pinion",
        "gear": "The members of a differential are spider, side and cross. The ring gear is drive.gear",
    }

    kind: Literal["differential"] = "differential"
    teeth: tuple[Count, Count] = key(..., "The numbers of teeth, as `[spider, side]`.")
    spiders: int = key(2, "The number of spiders. It must divide twice a side gear's teeth.", ge=2, le=4)
    face_width: float | None = size(None, "The face width. By default 0.3 of the cone distance.")
    tooth_form: Literal["octoid", "involute"] = key(
        "octoid", "The form of the teeth, which are straight: crown-generated, or spherical involute."
    )
    pressure_angle: float = key(22.5, "The pressure angle.", "°", ge=5, le=45)
    addendum_factor: float = key(0.8, "Half the working depth, in outer modules.", gt=0.1, le=2)
    dedendum_factor: float | None = key(None, "The dedendum, likewise. By default 0.188 more.", gt=0.1, le=3)
    profile_shift: float | None = key(
        None,
        "The profile shift, onto the spiders and off the side gears. By default 0.37 (1 − (spider / side)²).",
        ge=-1.5,
        le=1.5,
    )
    thickness_modification: float = key(
        0.0, "ISO's x_smn: a spider's tooth gains twice this many modules.", ge=-0.5, le=0.5
    )
    edge_radius: float | None = size(None, "The tool's edge radius. By default 0.25 modules, or as much as fits.", ge=0)
    crowning: Crowning = key(Crowning(), "The relief that is taken off the spiders' flanks.")
    spider: Spider = Spider()
    side: SideGear = SideGear()
    cross: Cross = Cross()
    case: Case = Case()
    drive: Bevel | None = key(
        None,
        'The pinion and the ring gear, with the keys of `kind = "bevel"`. By default they have the same `module`, and '
        "the gear's bore slides over the case.",
    )

    @field_validator("drive")
    @classmethod
    def _suits_a_differential(cls, drive: Bevel | None) -> Bevel | None:
        if drive and (name := next((name for name in _OF_WHOLE_SET if name in given(drive)), None)):
            raise ValueError(f"{name}\0is for the whole set. Move it out of [drive]")
        if drive and (drive.gear.shaft or drive.gear.front_shaft):
            raise ValueError("gear\0is a ring round the case, and takes no shaft. Remove that, or give it a hub")
        return drive


def cautions(design: Differential, built: dict[str, Any]) -> Iterator[str]:
    """Warn of each key that was given and has no effect."""
    if design.case.seat_distance is not None and not design.drive:
        yield idle("case.seat_distance", "there is no [drive]")

"""`kind = "face"`: a spur or helical pinion, and the face gear that a shaper of nearly its size generates."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import model_validator

from gear3d.designs.body import ConeBody, StackBody
from gear3d.designs.cautions import chosen, idle
from gear3d.designs.design import Design
from gear3d.designs.profile import Profile, first_name, rack_name
from gear3d.designs.table import angle, key, size


class Face(Design):
    """A pinion with its face gear, at any shaft angle and offset.

    >>> import gear3d
    >>> gear3d.Face(teeth=(20, 60), module=2).build()
    <face pair, 20/60>
    """

    kind: Literal["face"] = "face"
    shaft_angle: float = angle(90.0, "The angle between the axes.", 5, 175)
    offset: float = size(
        0.0, "The offset between the axes. Positive draws the gear in toward a helical pinion.", ge=-1e5
    )
    pressure_angle: float = angle(20.0, "The normal pressure angle.", 10, 35)
    helix_angle: float = angle(0.0, "The pinion's helix angle.", 0, 45)
    hand: Literal["left", "right"] = key("right", "The pinion's hand of helix. It also picks the side of the offset.")
    profile_shift: float = key(0.0, "The profile shift in modules, onto the pinion and off the gear.", ge=-0.8, le=0.8)
    addendum_factor: float = key(1.0, "The addendum in modules.", gt=0.1, le=1.5)
    clearance_factor: float = key(0.25, "The clearance in modules.", ge=0.05, le=1)
    shaper_teeth: int | None = key(
        None,
        "The shaper's teeth. By default one more than the pinion's, which localises the contact, if that falls on the"
        " face.",
        ge=5,
        le=1000,
    )
    edge_radius: float | None = size(
        None,
        "The edge radius of the shaper, and of the pinion's hob. By default 0.2 modules, or as much as fits.",
        ge=0,
    )
    inner_radius: float | None = size(
        None,
        "The gear's inner radius at the pitch height. By default the limit of undercut, or as near it as clears the "
        "pinion's fillets.",
    )
    outer_radius: float | None = size(
        None, "The gear's outer radius at the pitch height. By default just short of where the teeth come to a point."
    )
    face_width: float | None = size(None, "The pinion's face width. By default a little over the gear's.")
    profile: Profile | None = key(
        None, "The shape of the pinion's teeth, as for `cylindrical`. The gear is their envelope."
    )
    pinion: StackBody = StackBody()
    gear: ConeBody = ConeBody()

    @model_validator(mode="after")
    def _said_once(self) -> Self:
        if self.face_width and self.pinion.face_width not in (None, self.face_width):
            raise ValueError("face_width and pinion.face_width are both the pinion's. Give one of them")
        if self.profile is None:
            return self
        if self.profile.gear_flank or (self.profile.other_flank and self.profile.other_flank.gear_flank):
            raise ValueError("profile.gear_flank: a face gear has no one profile. Give pinion_flank")
        if sum(self.profile.profile_shift or ()):
            raise ValueError("profile.profile_shift: the gear loses what the pinion gains. Give one number")
        for name, value in shared_keys(self.profile).items():
            if getattr(self, name) not in (value, type(self).model_fields[name].default):
                raise ValueError(f"{name} and profile.{name} disagree. Give one of them")
        if rack_name(self.profile) != "involute" and (self.profile_shift or any(self.profile.profile_shift or ())):
            raise ValueError("profile_shift: a face gear takes it only with an involute. Remove it")
        if first_name(self.profile) != "involute" and self.pressure_angle != 20:
            raise ValueError("pressure_angle is for an involute. Remove it")
        return self


def shared_keys(profile: Profile) -> dict[str, float]:
    """Return the keys of a profile that are given, and that a face gear also has at the top."""
    names = ("pressure_angle", "addendum_factor", "clearance_factor", "edge_radius")
    values = {name: getattr(profile, name) for name in names}
    values["profile_shift"] = profile.profile_shift and profile.profile_shift[0]
    return {name: value for name, value in values.items() if value is not None}


def cautions(design: Face, built: dict[str, Any]) -> Iterator[str]:
    if chosen(design, "hand") and not design.helix_angle and not design.offset:
        yield idle("hand", "there is no helix_angle or offset")

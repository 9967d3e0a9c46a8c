"""`kind = "crossed"`: two helical gears on skew axes."""

from typing import Literal, Self

from pydantic import model_validator

from gear3d.designs.body import StackBody
from gear3d.designs.design import Design
from gear3d.designs.profile import Profile, rack_name
from gear3d.designs.table import angle, key, size


class CrossedBody(StackBody):
    tooth_thickness: float | None = size(
        None, "The normal circular thickness of involute teeth on the reference diameter, with the backlash taken off."
    )


class Crossed(Design):
    """Two helical gears on skew axes. Both roll on one rack, and so touch in a point.

    >>> import gear3d
    >>> gear3d.Crossed(teeth=(15, 24), module=2, shaft_angle=90, helix_angle=50).build()
    <crossed pair, 15/24>
    """

    kind: Literal["crossed"] = "crossed"
    shaft_angle: float = angle(90.0, "The angle between the axes.", 5, 120)
    helix_angle: float | None = angle(
        None,
        "The pinion's helix angle; the gear has the rest of the shaft angle. By default half. Each is 75 at most.",
        0,
        90,
    )
    hand: Literal["left", "right"] = key(
        "right", "The pinion's hand of helix; the gear's too, unless the pinion's helix is the greater."
    )
    face_width: float | None = size(
        None, "The face width of both. By default 8 modules, or more if the contact needs it."
    )
    centre_distance: float | None = size(
        None,
        "The centre distance of an involute pair. The members share the profile shift that it needs; with "
        "`profile_shift = [x, 0]`, the gear takes all but x.",
    )
    profile: Profile = Profile()
    pinion: CrossedBody = CrossedBody()
    gear: CrossedBody = CrossedBody()

    @model_validator(mode="after")
    def _thickness_of_involutes(self) -> Self:
        if (self.pinion.tooth_thickness or self.gear.tooth_thickness) and rack_name(self.profile) != "involute":
            raise ValueError("tooth_thickness is for involute teeth. Remove it, and give backlash")
        return self

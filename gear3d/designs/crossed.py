"""`kind = "crossed"`: two helical gears on skew axes."""

from typing import Literal

from gear3d.designs.design import BodyKeys, Design
from gear3d.designs.profile import Profile
from gear3d.designs.table import angle, key, size


class CrossedBody(BodyKeys):
    face_width: float | None = size(None, "Where it is not the pair's.")


class Crossed(Design):
    """Two helical gears on skew axes. Both roll on one rack, and so touch in a point."""

    kind: Literal["crossed"] = "crossed"
    shaft_angle: float = angle(90.0, "Between the axes.", 5, 120)
    helix_angle: float | None = angle(
        None, "The pinion's; the gear has the rest of the shaft angle. By default half. Each is 75 at most.", 0, 90
    )
    hand: Literal["left", "right"] = key(
        "right", "The pinion's; the gear's too, unless the pinion's helix is the greater."
    )
    face_width: float | None = size(None, "Of both. By default 8 modules, or more if the contact needs it.")
    centre_distance: float | None = size(
        None,
        "For an involute. The members share the profile shift that it needs; "
        "with `profile_shift = [x, 0]`, the gear takes all but x.",
    )
    profile: Profile = Profile()
    pinion: CrossedBody = CrossedBody()
    gear: CrossedBody = CrossedBody()

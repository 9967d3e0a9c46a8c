"""What bevel and hypoid pairs have in common."""

from typing import Self

from pydantic import model_validator

from gear3d.designs.body import ConeBody
from gear3d.designs.design import Count, Design, Starts
from gear3d.designs.table import angle, key, size
from gear3d.names import PINION


class ConeMember(ConeBody):
    addendum: float | None = size(
        None, "The addendum at the heel. By default it follows from the other member.", ge=-1e4
    )
    dedendum: float | None = size(
        None, "The dedendum at the heel. A member with a machine takes its root from that.", ge=-1e4
    )
    face_angle: float | None = angle(
        None, "The angle of the face cone, on which the tips lie. By default the clearance is even along the face."
    )
    root_angle: float | None = angle(None, "The angle of the root cone.")
    pitch_angle: float | None = angle(None, "A hypoid's pitch angle. A bevel's follows from the teeth.", 0.5, 179.5)
    cone_distance: float | None = size(None, "A hypoid's outer cone distance, from the pitch apex to the heel.")
    apex: float | None = size(None, "How far a hypoid's pitch apex lies beyond the crossing point.", ge=-1e5)
    edge_radius: float | None = size(
        None, "The edge radius of the tooth that clears a mate's root. By default the largest that fits.", ge=0
    )
    face_width: float | None = size(None, "This member's face width, where it is not the pair's.")


class ConePair(Design):
    """A pair on crossing or skew axes, with pitch cones."""

    teeth: tuple[Starts, Count] = key(..., "The numbers of teeth, as `[pinion, gear]`. A hypoid's pinion may have one.")
    shaft_angle: float = angle(90.0, "The angle between the axes.", 1, 179)
    offset: float = size(0.0, "The hypoid offset between the axes. Positive enlarges the pinion.", ge=-1e5)
    face_width: float | None = size(
        None, "The gear's face width. By default 0.3 of the cone distance, or 10 modules if less."
    )

    @model_validator(mode="after")
    def _one_tooth_needs_offset(self) -> Self:
        if self.teeth and self.teeth[PINION] == 1 and not self.offset:
            raise ValueError("teeth: only a hypoid's pinion can have one tooth. Give offset, or more teeth")
        return self


class DrawnPair(ConePair):
    """Such a pair, with its blanks as a drawing gives them."""

    clearance: float | None = size(None, "The clearance between tip and root, where no dedendum says otherwise.")
    pinion: ConeMember = ConeMember()
    gear: ConeMember = ConeMember()

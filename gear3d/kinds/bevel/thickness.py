"""Turns a bevel's `tooth_thickness` into the keys that ISO 23509 has for it: a modification, and the backlash."""

import numpy as np

from gear3d.blanks.iso import Dimensions
from gear3d.designs.bevel import Bevel
from gear3d.designs.design import USUAL_BACKLASH, module_of
from gear3d.designs.table import changed
from gear3d.errors import Unsound
from gear3d.kinds.members import require_backlash, too_thick
from gear3d.names import PairMember
from gear3d.tolerances import LIMIT

_MOST_MODIFICATION = 0.5  # as the key has it


def thicknesses_of(design: Bevel) -> dict[str, float | None]:
    """Return each member's `tooth_thickness`, by name."""
    return {member.label: getattr(design, member.label).tooth_thickness for member in PairMember}


def with_thickness(given: Bevel, design: Bevel, usual: Dimensions) -> Bevel:
    """Set the keys that give the teeth their thickness. `usual` are the dimensions that `design` has without it."""
    thicknesses = thicknesses_of(design)
    if not any(thicknesses.values()):
        return design
    wanted = usual.with_thicknesses(*thicknesses.values())
    module = usual.cones.normal_module
    excess = float(wanted.thicknesses.sum() - np.pi * module)
    if excess > LIMIT / 2:
        raise too_thick(thicknesses, excess, USUAL_BACKLASH * module_of(design))
    backlash = max(float(wanted.backlash), 0.0)
    require_backlash(given, backlash)

    change = float(wanted.thickness - usual.thickness)
    modification = design.thickness_modification + change
    if design.thickness_modification and 2 * module * abs(change) > LIMIT:
        raise Unsound(
            f"thickness_modification: tooth_thickness makes it {modification:.4f}",
            "Remove one of them",
            {"thickness_modification": 0.0},
        )
    if abs(modification) > _MOST_MODIFICATION:
        member = next(member for member in PairMember if thicknesses[member.label])
        key = f"{member.label}.tooth_thickness"
        raise Unsound(
            f"{key} is far from the {usual.thicknesses[member]:.3f} mm of standard teeth",
            "Give the normal circular thickness at the mean point",
            {key: round(float(usual.thicknesses[member]), 4)},
        )
    return changed(design, thickness_modification=modification, backlash=backlash)

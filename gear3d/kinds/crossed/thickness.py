"""Sets the thickness of crossed helical teeth from `tooth_thickness`, and finds the backlash that it leaves."""

from dataclasses import replace

from gear3d.designs.crossed import Crossed
from gear3d.designs.design import USUAL_BACKLASH, module_of
from gear3d.designs.table import changed
from gear3d.errors import about
from gear3d.kinds.cylindrical.thickness import widening_for
from gear3d.kinds.members import require_backlash, too_thick
from gear3d.kinds.stacks import RackCut, stretch_of
from gear3d.tolerances import LIMIT


def with_thickness(
    given: Crossed, design: Crossed, members: dict[str, RackCut], working_radius: float
) -> tuple[Crossed, dict[str, RackCut]]:
    """Apply the thicknesses. A member that has none gives up the rest of a `given` backlash, or else its half."""
    thicknesses = {name: getattr(design, name).tooth_thickness for name in members}
    if not any(thicknesses.values()):
        return design, members
    gear = members["gear"]
    backlash_per_thinning = working_radius / gear.circle.radius * stretch_of(gear.stack)

    thinning = {}  # of each member's teeth, square to them
    for (name, member), shift in zip(members.items(), design.profile.profile_shift or (0.0, 0.0), strict=True):
        if thickness := thicknesses[name]:
            with about(name):
                thinning[name] = widening_for(thickness, member, shift) / stretch_of(member.stack)
    usual_total = (design.backlash or 0.0) / backlash_per_thinning
    for name in members.keys() - thinning.keys():
        thinning[name] = usual_total / 2 if given.backlash is None else usual_total - sum(thinning.values())

    total = sum(thinning.values())
    if total < -LIMIT / 2:
        raise too_thick(thicknesses, -total, USUAL_BACKLASH * module_of(design))
    backlash = max(total, 0.0) * backlash_per_thinning
    require_backlash(given, backlash)
    thinned = {name: replace(cut, widening=thinning[name] * stretch_of(cut.stack)) for name, cut in members.items()}
    return changed(design, backlash=backlash), thinned

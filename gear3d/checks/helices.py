"""Whether one transverse section stands for the whole mesh of two helical gears.

If each section of both is the same one turned, and by angles that obey their ratio, then every section passes through
the same mesh, only earlier or later. Crowning, a chamfer or a wrong lead breaks that.
"""

import numpy as np

from gear3d.contact.cycle import MeshCycle
from gear3d.kinematics.se3 import transform
from gear3d.names import GEAR, PINION, PairMember
from gear3d.numerics import Array, plan
from gear3d.tolerances import PATCH

_ALONG_PIECE = 2
_ALONG_BAND = 5  # sections between two creases; only the first is a node of the patches


def _turns(cycle: MeshCycle, member: PairMember, v: Array) -> Array | None:
    """Return each section's turn (n,) from the first of some sections v (n,), as e^iφ. None if their shapes differ."""
    surface = cycle.projectors[member].surface
    places = plan(surface.grid(surface.u.subdivided(_ALONG_PIECE), v))
    turns = places[0] / places[0, 0]
    is_alike = np.abs(places - places[:, :1] * turns / np.abs(turns)).max() < PATCH
    return turns if is_alike else None


def is_alike_in_all_sections(cycle: MeshCycle) -> bool:
    """Tell whether two round gears on parallel axes mesh alike in every section. It is measured on their patches."""
    pinion, gear = cycle.projectors
    assembly = cycle.assembly
    if not cycle.is_parallel or assembly.passes > 1 or not assembly.closed or assembly.slide:
        return False
    creases = np.union1d(pinion.surface.v.creases, cycle.overlaps[PINION])
    v = np.linspace(creases[:-1], creases[1:], _ALONG_BAND + 1).T.ravel().clip(*cycle.overlaps[PINION])
    in_sections = pinion.surface.grid(np.zeros(1), v)[0]
    gear_v = gear.blank.across(transform(assembly.relative(PINION, 0.0), in_sections)).clip(0, 1)
    pinion_turns = _turns(cycle, PINION, v)
    gear_turns = _turns(cycle, GEAR, gear_v)
    if pinion_turns is None or gear_turns is None:
        return False
    lag = np.unwrap(np.angle(gear_turns)) - assembly.law(np.unwrap(np.angle(pinion_turns)))
    return bool(np.abs(lag).max() * np.abs(plan(gear.surface.poles)).max() < PATCH)

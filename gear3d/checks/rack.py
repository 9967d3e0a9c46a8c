"""A rack against its pinion."""

import numpy as np

from gear3d.checks.proof import Proof
from gear3d.checks.surfaces import between
from gear3d.contact.projector import SurfaceProjector
from gear3d.errors import Interference
from gear3d.kinematics.assembly import EvenTravel, RackTravel
from gear3d.kinematics.se3 import about_z
from gear3d.numerics import Array
from gear3d.severity import Failure
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import LIMIT

_ON_PIECE = 10  # samples


def check_rack(proof: Proof, pinion: SurfaceProjector, rack: ToothSurface, motion: RackTravel) -> None:
    """Follow each tooth of a rack through the mesh, with the backlash taken up either way."""
    is_even = isinstance(motion.travel, EvenTravel)
    teeth = 1 if is_even else rack.teeth  # under a round pinion, all teeth fare alike
    passing = motion.passing[:teeth]
    u = np.arange(teeth * rack.per_tooth * _ON_PIECE) / _ON_PIECE
    points = rack.grid(u, np.array([0.5]) if rack.prism else between(3)).reshape(teeth, 1, -1, 3)

    def least_gap(further: float) -> float:
        to_pinion: Array = about_z(-passing) @ motion.pose(passing, further)
        moved = points @ to_pinion[..., :3, :3].swapaxes(-1, -2) + to_pinion[..., None, :3, 3]
        return float(pinion.measure(moved).distance.min())

    gap = min(map(least_gap, {motion.backlash / 2, -motion.backlash / 2}))
    if gap >= -LIMIT:
        proof.figures["rack_least_gap"] = {"value": gap, "limit": -LIMIT}
    elif is_even:  # the rack is a standard one, and may be meant to stand further off
        proof.warnings.append(
            Failure(
                f"The rack runs {-gap:.3f} mm into the teeth that drive it. Give them more backlash, more clearance or "
                "a smaller edge radius, or mount the rack further from their axis."
            )
        )
    else:
        raise Interference(
            f"interference: the rack runs {-gap:.3f} mm into the pinion", "Use a lower addendum or a gentler law"
        )

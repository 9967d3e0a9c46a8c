"""The poses that the report and the assembly's files give must be those in which the mesh was proved."""

from collections.abc import Sequence

import numpy as np

from gear3d.errors import OurFault
from gear3d.kinematics.assembly import Assembly
from gear3d.kinematics.se3 import about_z, inverse
from gear3d.names import GEAR, PINION
from gear3d.numerics import TAU, Array
from gear3d.tolerances import SAME_POINT


def check_placed(assembly: Assembly, times: Array, poses: Sequence[Array], repeats: int) -> None:
    """Require the poses of a pinion's and a gear's teeth, each (n, 4, 4) at times (n,), to be those of their assembly.

    The gear may stand whole pitches from there, since it `repeats` so many times in a turn.
    """
    as_proved = poses[PINION] @ assembly.relative(GEAR, times)
    from_proved = inverse(as_proved) @ poses[GEAR]
    pitches = np.round(np.arctan2(from_proved[:, 1, 0], from_proved[:, 0, 0]) * repeats / TAU)
    if not np.allclose(as_proved @ about_z(pitches * TAU / repeats), poses[GEAR], rtol=0, atol=SAME_POINT):
        raise OurFault("the report's poses are not those in which the mesh was proved")

"""The cross of a differential, on whose arms the spiders turn."""

import numpy as np

from gear3d.blanks.fittings import WALL
from gear3d.designs.design import module_of
from gear3d.designs.differential import Differential
from gear3d.designs.table import changed, filled
from gear3d.errors import AtLeast, Unsound
from gear3d.kinds.plates import cross_part
from gear3d.numerics import rounded
from gear3d.trains.plain_part import PlainPart
from gear3d.trains.toothed_part import ToothedPart

_ARM = 0.99  # of the spiders' bore
_FLAT = 1.2  # diameters of an arm: the side of the flat that it stands on


def with_cross(design: Differential, spider: ToothedPart, case_radius: float) -> Differential:
    """Fill in the arms. They end within the outside of the case, and must reach through the spiders."""
    bore = (design.spider.bore or 0.0) + min(design.spider.bore_allowance, 0.0)
    cross = filled(design.cross, arm_diameter=rounded(_ARM * bore, 3))
    to_back = spider.figures["mounting_distance"]
    within_case = np.sqrt(case_radius**2 - (bore / 2) ** 2)
    cross = filled(cross, arm_length=max(float(np.floor(100 * within_case) / 100), to_back))
    if (cross.arm_length or 0.0) < to_back:
        raise Unsound(
            f"cross.arm_length: {cross.arm_length:g} mm does not reach through the spiders, whose backs lie "
            f"{to_back:.2f} mm from the centre",
            hints={"cross.arm_length": AtLeast(within_case)},
        )
    return changed(design, cross=cross)


def cross_of(design: Differential) -> PlainPart:
    """Make the cross. Its boss is no larger than the arms need, which leaves the most room for the gears."""
    diameter = design.cross.arm_diameter or 0.0
    flat = max(_FLAT * diameter, diameter + 3 * WALL)
    across_flats = {2: None, 3: np.sqrt(3) * flat, 4: flat}[design.spiders]
    return cross_part(
        "cross",
        design.cross,
        arms=design.spiders,
        arm_diameter=diameter,
        reach=design.cross.arm_length or 0.0,
        module=module_of(design),
        boss_width=across_flats and rounded(across_flats, 3),
        boss_thickness=rounded(flat, 3),
    )

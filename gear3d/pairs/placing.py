"""A train's parts, placed for a CAD script."""

import math
from typing import TYPE_CHECKING

from gear3d.errors import Refusal
from gear3d.numerics import Array
from gear3d.solids.kernel import require_kernel
from gear3d.tolerances import ROUNDING
from gear3d.trains.train import Train
from gear3d.views.scene import part_colours

if TYPE_CHECKING:
    import cadquery


def input_angle(train: Train, degrees: float) -> float:
    """Return an angle of the input in radians. Refuse one that the train cannot reach."""
    if not math.isfinite(degrees):
        raise Refusal(f"angle: {degrees} is not allowed. Give the input's turn in degrees")
    t = math.radians(degrees)
    if train.sweep is not None and not -ROUNDING <= t <= train.sweep + ROUNDING:
        raise Refusal(f"angle: {degrees:g}° is beyond the ends of the sectors. Use 0 to {math.degrees(train.sweep):g}°")
    return t


def location_of(pose: Array) -> "cadquery.Location":
    """Convert a pose (4, 4)."""
    require_kernel()
    import cadquery

    x, _, z, origin = (tuple(column) for column in pose[:3].T.tolist())
    return cadquery.Location(cadquery.Plane(origin, xDir=x, normal=z))


def assembly_of(train: Train, solids: dict[str, "cadquery.Solid"], degrees: float) -> "cadquery.Assembly":
    """Put the solids, which are by their parts' names, into mesh at an angle of the input."""
    poses = train.shown_poses(input_angle(train, degrees))
    require_kernel()
    import cadquery

    colours = part_colours(train)
    assembly = cadquery.Assembly(name=train.name)
    for label, part in train.shown_parts().items():
        colour = cadquery.Color(*colours[part.name])
        unmoved = solids[part.name].located(cadquery.Location())  # a script may have moved it in place
        assembly.add(unmoved, name=label, loc=location_of(poses[label]), color=colour)
    return assembly

"""What fixes a member to its shaft, and the outline of its bore."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from gear3d.blanks.outline import Outline
from gear3d.blanks.splines.splined import Splined
from gear3d.designs.body import Bolts, Recess, Spokes, Step
from gear3d.errors import AtMost, Unsound
from gear3d.numerics import TAU

WALL = 0.05  # mm: less metal than this between two surfaces counts as breaking through
_WALL_PER_MODULE = 1 / 40  # the same, where that is less. Either is five times a mesh's default chord
_SIDES = {"hexagon": 6, "square": 4}


@dataclass(frozen=True)
class Fittings:
    """All that a member's table asks of its body, in mm."""

    bore: float = 0.0  # across the flats, if it has two or more; over all, for an `outline`
    keyway: tuple[float, float] | None = None  # width, depth
    flat: float = 0.0  # depth
    hub: Step | None = None
    shaft: Mapping[str, Step] = field(default_factory=dict)  # by their keys, from the teeth outward
    front_shaft: Mapping[str, Step] = field(default_factory=dict)
    recesses: tuple[Recess, ...] = ()
    spokes: Spokes | None = None
    bolts: Bolts | None = None
    shoulder_distance: float | None = None
    back_radius: float | None = None
    chamfer: float = 0.0  # its height
    chamfer_slope: float = 1.0  # its width for each mm of that
    shape: str = "round"  # of the bore
    outline: Outline | None = None  # of a bore from a file or with a spline, in place of a shape
    spline: Splined | None = None  # in the bore
    step_splines: Mapping[str, Splined] = field(default_factory=dict)  # by the keys of their steps
    set_screw: float = 0.0
    wall: float = WALL  # the least metal that they must leave
    module: float = 1.0

    @property
    def chamfer_width(self) -> float:
        """What the chamfer takes off the back face, at each edge."""
        return self.chamfer * self.chamfer_slope

    def for_module(self, module: float) -> "Fittings":
        """Return the same fittings for teeth of a size. Small teeth may leave a thinner wall."""
        return replace(self, wall=min(WALL, _WALL_PER_MODULE * module), module=module)

    def require_within(self, key: str, value: float, limit: float, what: str) -> None:
        """Refuse the value of a key if it leaves less than a wall of the room `limit`, which `what` names."""
        most = limit - self.wall
        if value > most:
            raise Unsound(
                f"{key}: {value:g} mm does not fit within {what}. It must stay under {most:.{decimals(most, 2)}f} mm",
                hints={key: AtMost(max(most - self.wall, 0.0))},
            )


def decimals(size: float, usual: int) -> int:
    """Return how many decimals to state a size to: the usual number, and one more under a millimetre."""
    return usual if abs(size) >= 1 else usual + 1


def _on_circle(radius: float, x: float) -> complex:
    """Return the point of a circle's upper half at x."""
    return complex(x, np.sqrt(radius**2 - x**2))


def _notched(radius: float, x: float, *beyond: complex) -> Outline:
    """Return a circle that is cut off at x, and closed through the corners `beyond`."""
    corner = _on_circle(radius, x)
    sweep = TAU - 2 * float(np.angle(corner))
    return Outline(0.0, (corner, corner.conjugate(), *beyond), (sweep, *[0.0] * (1 + len(beyond))))


def bore_of(fittings: Fittings) -> Outline | None:
    """Return the bore's outline on z = 0, or None for a solid member. A keyway or a flat faces +X."""
    radius = fittings.bore / 2
    if fittings.outline or not radius:
        return fittings.outline
    if fittings.shape in _SIDES:
        count = _SIDES[fittings.shape]
        corners = radius / np.cos(np.pi / count) * np.exp(1j * TAU * (np.arange(count) + 0.5) / count)
        return Outline(0.0, tuple(corners.tolist()), (0.0,) * count)
    if fittings.shape == "double-d":
        corner = _on_circle(radius + fittings.flat, radius)
        sweep = np.pi - 2 * float(np.angle(corner))
        return Outline(0.0, (corner, -corner.conjugate(), -corner, corner.conjugate()), (sweep, 0.0, sweep, 0.0))
    if fittings.keyway:
        width, depth = fittings.keyway
        fittings.require_within("keyway.width", width, fittings.bore, "the bore")
        top = complex(radius + depth, width / 2)
        return _notched(radius, np.sqrt(radius**2 - width**2 / 4), top.conjugate(), top)
    if fittings.flat:
        fittings.require_within("flat", fittings.flat, radius, "half the bore")
        return _notched(radius, radius - fittings.flat)
    return Outline.from_circle(0.0, radius)


def bore_reach(fittings: Fittings) -> float:
    """Return how far the bore reaches from the axis, with its keyway or its corners; 0 for a solid member."""
    bore = bore_of(fittings)
    return bore.reach if bore else 0.0

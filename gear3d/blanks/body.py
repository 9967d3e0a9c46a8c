"""The body round the teeth: a turned profile, and the features that are cut into it.

The solid, the mesh, the turned blank, the proof and the drawing all read this one model.

The profile is a row of level loops. They run from the heel round the back, through the bore and out along the front
to the toe. Every face leads from one loop to the next, and seen from outside it has the later loop running
anticlockwise round it. In half of the axial section of a spur gear with a hub, the numbers are the loops:

    axis   3 +-----+ 4
      |      | hub |
      |      |   5 +-------+ 6 toe        1-2, 3-4 and 5-6 are caps
      |      |             |teeth         2-3 and 4-5 are bands
      |    2 +-------------+ 1 heel       a fillet or a spherical back would be a round

A loop need not be a circle: so a bore has its keyway, and a shaft its spline. Bolt holes and the windows between spokes
are more bands, between holes in two caps. A `SplineChamfer` bends one loop onto a cone. Only a `CrossHole` is cut
from the finished faces.

`cone_body.py` and `parallel_body.py` lay out the loops, with `stems.py`, `recesses.py` and `bores.py`. Then
`joining.py` makes the faces, and `holes.py` pierces them. A *place* is r + iz.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.outline import Outline, Side
from gear3d.numerics import Array, plan
from gear3d.tolerances import SAME_POINT

_STEPS_ON_ARC = 8


@dataclass(frozen=True, eq=False)
class End:
    """The edge of the teeth at the toe (v = 0) or the heel (v = 1), or beside a herringbone's groove."""

    v: float
    points: Array  # (n, 3), along one period of it
    hollow: float = 0.0  # how much deeper the root lies in mid-face, as in a worm wheel or a groove

    @property
    def z(self) -> float:
        return float(self.points[0, 2])

    @property
    def radii(self) -> Array:
        """The points' distances from the axis, shape (n,)."""
        return np.abs(plan(self.points))


Loop = Outline | End


def least_radius(loop: Loop) -> float:
    """Return the radius of an outline's arc, or that of the deepest root behind an edge of the teeth."""
    if isinstance(loop, End):
        return loop.radii.min() - loop.hollow
    return (loop.inner if loop.is_external else loop.radius) - abs(loop.centre)


def greatest_radius(loop: Loop) -> float:
    """Return the radius of the smallest circle that holds a loop, and any groove behind a ring's teeth."""
    return loop.reach if isinstance(loop, Outline) else loop.radii.max() + loop.hollow


def in_one_level_plane(first: Loop, second: Loop) -> bool:
    """Tell whether the face between two loops is flat."""
    are_level = (isinstance(loop, Outline) or np.ptp(loop.points[:, 2]) < SAME_POINT for loop in (first, second))
    return all(are_level) and abs(first.z - second.z) < SAME_POINT


class Bend(NamedTuple):
    """Stands between two circles, in a row of loops, where the profile runs along an arc."""

    sweep: float  # positive if it turns anticlockwise, with r to the right and z up: so in a fillet


Path = list[Loop | Bend]
"""Some of the profile. One side of a body is laid out from the teeth toward the bore."""


def backward(path: Path) -> Path:
    """Return the same profile, run the other way."""
    return [Bend(-item.sweep) if isinstance(item, Bend) else item for item in reversed(path)]


def loops_in(path: Path) -> list[Loop]:
    return [item for item in path if not isinstance(item, Bend)]


class Round(NamedTuple):
    """The torus or sphere between two circles."""

    start: Outline
    end: Outline
    sweep: float

    @property
    def arc(self) -> Side:
        """Its axial section, as places."""
        start, end = (complex(loop.turned, loop.z) for loop in (self.start, self.end))
        return Side.between(start, end, self.sweep)


class Band(NamedTuple):
    """The faces between two loops: a cylinder or a cone for each arc, and a plane for each straight side."""

    start: Loop
    end: Loop


@dataclass(eq=False)
class Cap:
    """A level face."""

    z: float
    up: bool  # whether it faces +Z
    outer: Loop
    holes: list[Loop] = field(default_factory=list)
    within: tuple[float, float] = (0.0, np.inf)  # the radii to which the chamfers of splines trim it

    @property
    def room(self) -> tuple[float, float]:
        """The inner and outer radius of the widest ring of metal on it, where a bolt hole may fit."""
        on_axis = [hole for hole in self.holes if isinstance(hole, End) or not hole.centre]
        inner = max(map(greatest_radius, on_axis), default=0.0)
        return max(inner, self.within[0]), min(least_radius(self.outer), self.within[1])


class CrossHole(NamedTuple):
    """A hole that is drilled along X, from x = `start` to x = `reach` in the air; or a keyway that is milled so."""

    z: float  # of its middle
    diameter: float
    start: float
    reach: float
    travel: float = 0.0  # of the cutter along Z, between the centres of a keyway's round ends
    key: str = "set_screw"


class SplineChamfer(NamedTuple):
    """A chamfer that is turned on the end of a spline. It takes a triangle of places off the profile."""

    before: complex  # as the profile runs
    corner: complex
    after: complex

    @property
    def rim(self) -> float:
        """The radius at which it meets the level face."""
        return min(self.before, self.after, key=lambda place: abs(place.imag - self.corner.imag)).real


class HerringboneGroove(NamedTuple):
    """The gap between the halves of a herringbone. The teeth's patches run on through it, but no face does."""

    sides: tuple[End, End]  # toward the toe, and toward the heel
    floor: float  # its radius; on a rack, its y
    is_flat: bool  # as a rack's is

    @property
    def sections(self) -> tuple[float, float]:
        """The v of its sides."""
        return self.sides[0].v, self.sides[1].v

    @property
    def corners(self) -> list[complex]:
        """The places at which a round floor meets the sides."""
        return [complex(self.floor, side.z) for side in self.sides]


class Cavity(NamedTuple):
    """The room that a feature takes in the axial section, for measuring the walls round it."""

    key: str
    what: str  # as a message names it
    radii: tuple[float, float]
    mouth: float  # the z of the face that it opens on
    floor: float
    is_turned: bool = False  # it is a recess, and so a part of the profile
    reaches_bore: bool = False
    under_surface: float = 0.0  # how deep its mouth lies, in the floor of another recess


@dataclass(frozen=True, eq=False)
class Body:
    """All of a member but its teeth, in the frame in which those were cut."""

    lift: float  # along Z, to bring the back face onto z = 0
    loops: list[Loop | None]  # None is the axis, where there is no bore
    bands: list[Band]
    caps: list[Cap]
    figures: dict[str, Any]  # for the report
    rim_radius: float = 0.0  # where the body may reach further out than the teeth
    rounds: tuple[Round, ...] = ()
    openings: list[Outline] = field(default_factory=list)  # what a flat outline has beside the teeth
    cavities: tuple[Cavity, ...] = ()
    spline_chamfers: tuple[SplineChamfer, ...] = ()
    groove: HerringboneGroove | None = None
    # These are cut from the faces above, and meet no tooth.
    set_screw: CrossHole | None = None
    keyways: tuple[CrossHole, ...] = ()  # in a shaft

    @property
    def cross_holes(self) -> tuple[CrossHole, ...]:
        return (self.set_screw, *self.keyways) if self.set_screw else self.keyways

    @property
    def profile(self) -> list[Side]:
        """The sides of the axial section that a lathe leaves, from behind the heel round to the toe, as places."""
        sweeps = {face.arc.start: face.sweep for face in self.rounds}
        return [Side.between(start, end, sweeps.get(start, 0.0)) for start, end in pairwise(self.corners)]

    @property
    def corners(self) -> list[complex]:
        """The places between which the `profile` runs."""
        corners = []
        for before, loop, after in zip(self.loops, self.loops[1:], self.loops[2:], strict=False):
            if isinstance(loop, Outline):
                corners += self._chamfered(complex(loop.turned, loop.z))
            elif before and after:  # a solid member's section runs along its axis
                corners += [1j * before.z, 1j * after.z]
        return corners

    def _chamfered(self, corner: complex) -> list[complex]:
        for chamfer in self.spline_chamfers:
            if abs(chamfer.corner - corner) < SAME_POINT:
                return [chamfer.before, chamfer.after]
        return [corner]

    @property
    def meridian(self) -> Array:
        """The `profile` as a row of places (n,), with a few along each arc."""
        steps = (np.arange(_STEPS_ON_ARC) / _STEPS_ON_ARC if side.sweep else np.zeros(1) for side in self.profile)
        return np.concatenate([*map(Side.at, self.profile, steps), self.corners[-1:]])

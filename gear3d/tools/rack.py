"""A rack, rolled on a pitch curve.

Its places are X + iY in mm: X along the pitch line, and Y toward the member's tips. A flank rises to the right, with
the member's metal under it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from gear3d.blanks.blank import Blank
from gear3d.blanks.stack import Helix
from gear3d.errors import AtMost, NoRoot
from gear3d.kinematics.motion import Rolling, ToolPoints
from gear3d.kinematics.rolling import Circle, Line, PitchCurve
from gear3d.names import Role
from gear3d.numerics import Array, plan, raised, wrap
from gear3d.profiles.racks import Arc, Flank, RackPoints, straight, stretched
from gear3d.tolerances import ROUNDING, SAME_POINT, SWEEP
from gear3d.tools.blade import Blade
from gear3d.tools.solid import nearest_pass, sweep_of
from gear3d.tools.tool import CuttingSurface

_ROUND_POINTS = 400  # on the solid's outline; their chords stay within 0.2 µm of the round at the largest module
_LEAST_CHORDS = 500  # of an outline, so that the nearest corner belongs to the nearest chord
_LEAF_SIZE = 32  # most places lie far off the outline, where many corners are about as near
_SAME_HELIX = SWEEP / 50  # mm each way: points this near one helix come nearest to the rack in one place

Section = Callable[[Array, Array], RackPoints]
"""A smooth part of a rack, at each u up its flank and each z."""


def _on_helix(arc: Arc, helix: Helix, u: Array, z: Array) -> RackPoints:
    point, normal, pole = arc(u)
    shift = helix.shift(z)
    return RackPoints(point + shift, normal, pole + shift)


@dataclass(frozen=True, eq=False)
class RackTooth:
    """One side of a rack's tooth, as smooth parts from its tip up."""

    work: PitchCurve
    parts: tuple[tuple[Role, Section], ...]
    helix: Helix

    @classmethod
    def from_arcs(cls, work: PitchCurve, arcs: Flank, fillets: int, helix: Helix) -> "RackTooth":
        """Make a tooth that is the same in every section but for its helix. The first `fillets` arcs cut no flank."""
        roles = (Role.FILLET if index < fillets else Role.FLANK for index in range(len(arcs)))
        sections = (partial(_on_helix, arc, helix) for arc in arcs)
        return cls(work, tuple(zip(roles, sections, strict=True)), helix)

    @cached_property
    def motion(self) -> Rolling:
        return Rolling(self.work, Line())

    def _points(self, section: Section, u: Array, v: Array) -> ToolPoints:
        """Return a part's points in the rack's frame. u and v broadcast to (...), and the points are (..., 3)."""
        z = self.helix.z(v)
        point, normal, pole = section(u, z)
        places, normals = self.motion.onto_tool(0.0, point, -normal)
        return ToolPoints(raised(places, z), raised(normals, 0.0), times=pole)

    def surfaces(self) -> list[CuttingSurface]:
        return [CuttingSurface(role, partial(self._points, section)) for role, section in self.parts]


def _tip_round(blade: Blade, corner: complex, u: Array) -> RackPoints:
    """Return a blade's round, mirrored to the tip of a rack whose sharp corner would be at `corner`."""
    place, normal = blade.round(u)
    return RackPoints.from_normals(corner + np.conj(place), -np.conj(normal))


def with_tip(flank: Flank, depth: float, radius: float, stretch: float, is_straight: bool) -> Flank:
    """Carry a flank on along its tangent to a rounded tip at Y = -depth. The round is a circle before `stretch`."""
    foot, normal, _ = flank[0](np.array(0.0)).stretched(1 / stretch)
    angle = float(np.arctan2(normal.imag, -normal.real))
    x, y = float(foot.real), float(foot.imag)
    corner = x - (y + depth) * np.tan(angle) - 1j * depth
    tip_round = stretched(partial(_tip_round, Blade(angle, radius, depth), corner), stretch)
    junction = radius * (1 - np.sin(angle)) - depth  # the Y at which the round ends

    if is_straight:  # the round may take some of the flank, or leave more of it
        top = float(flank[0](np.array(1.0)).point.imag)
        return tip_round, stretched(straight(x, y, angle, junction, top), stretch)
    if junction > y + ROUNDING:
        largest = (y + depth) / (1 - np.sin(angle))
        raise NoRoot(
            f"edge_radius: {radius:g} mm would take some of the flank. Use {largest:.3f} mm or less",
            hints={"edge_radius": AtMost(largest)},
        )
    if y - junction > SAME_POINT * depth:
        return tip_round, stretched(straight(x, y, angle, junction, y), stretch), *flank
    return tip_round, *flank


@dataclass(frozen=True, eq=False)
class RackOutline:
    """One flank of the rack's solid, as a dense polyline. X counts from the middle of the slot."""

    points: Array  # shape (n,)
    normals: Array  # out of the member

    @classmethod
    def from_tangents(cls, points: Array, tangents: Array) -> "RackOutline":
        """Make an outline from its points and its tangents there. Both are X + iY, shape (n,)."""
        return cls(points, 1j * tangents / np.abs(tangents))

    def stretched(self, factor: float) -> "RackOutline":
        """Stretch it along X, as from the normal section to the transverse one."""
        normals = self.normals.real / factor + 1j * self.normals.imag
        return RackOutline(factor * self.points.real + 1j * self.points.imag, normals / np.abs(normals))

    def complement(self, pitch: float) -> "RackOutline":
        """Return the flank of the mate's rack that lies against this one."""
        return RackOutline(pitch / 2 - self.points[::-1], self.normals[::-1])

    def above(self, height: float) -> "RackOutline":
        """Return the part from a height up. If the flank begins higher, it is carried down along its tangent."""
        y = self.points.imag
        higher = y > height
        normal = np.interp(height, y, self.normals)
        foot = np.interp(height, y, self.points)
        if height < y[0]:
            foot = foot + (height - y[0]) * (1j - normal.imag / normal.real)
        return RackOutline(np.append(foot, self.points[higher]), np.append(normal / abs(normal), self.normals[higher]))

    def with_round(self, depth: float, radius: float, stretch: float) -> "RackOutline":
        """Carry it down to a rounded tip at Y = -depth. The round is a circle in the normal section."""
        normal_section = self.stretched(1 / stretch)
        normal = normal_section.normals[0]
        flank = normal_section.above(radius * (1 - normal.imag) - depth)
        normals = np.exp(1j * np.linspace(np.pi / 2, np.angle(normal), _ROUND_POINTS, endpoint=False))
        points = flank.points[0] + radius * (normal - normals)
        return RackOutline(np.append(points, flank.points), np.append(normals, flank.normals)).stretched(stretch)

    def with_flat(self, width: float) -> "RackOutline":
        """Add the flat of the tool's tip before its foot."""
        return RackOutline(np.append(self.points[0] - width, self.points), np.append(1j, self.normals))

    @cached_property
    def _chords(self) -> tuple[Array, KDTree]:
        """The corners X + iY (n,), with none twice and none far from the next; and a tree to search them."""
        lengths = np.abs(np.diff(self.points))
        corners = self.points[np.append(True, lengths > ROUNDING * lengths.sum())]
        parts = np.ceil(np.abs(np.diff(corners)) / (lengths.sum() / _LEAST_CHORDS)).astype(int)
        corners = np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), corners)
        return corners, KDTree(np.column_stack([corners.real, corners.imag]), leafsize=_LEAF_SIZE)

    def distance(self, places: Array) -> Array:
        """Return the distances (...) of places (...) from the outline; positive in the member's metal."""
        corners, tree = self._chords
        nearest = tree.query(np.stack([places.real, places.imag], axis=-1))[1]
        # The chords before and after the nearest corner.
        first = np.clip([nearest - 1, nearest], 0, len(corners) - 2)
        chords = corners[first + 1] - corners[first]
        along_chords = (places - corners[first]) / chords
        gaps = (along_chords - np.clip(along_chords.real, 0, 1)) * chords
        gap = np.where(np.abs(gaps[0]) < np.abs(gaps[1]), gaps[0], gaps[1])
        mean_tangent = (chords / np.abs(chords)).sum(axis=0)
        return -np.sign((gap / mean_tangent).imag) * np.abs(gap)


@dataclass(frozen=True)
class Lead:
    """How far a helix sets the teeth along the pitch curve, at each z."""

    slope: float
    width: float
    herringbone: bool
    overhang: float = 0.0  # of a wider member, beyond each end of that width

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any], pinions_hand: bool, own_width: float | None = None) -> "Lead":
        """Read the helix of a member that has the pinion's hand, or the other one. Their faces are centred."""
        slope = float(np.tan(np.radians(keys["helix_angle"])))
        is_right = (keys["hand"] == "right") == pinions_hand
        overhang = (own_width - keys["face_width"]) / 2 if own_width else 0.0
        return cls(slope if is_right else -slope, keys["face_width"], keys.get("herringbone", False), overhang)

    def __call__(self, z: Array) -> Array:
        z = z - self.overhang
        if self.herringbone:
            return self.slope * (np.minimum(z, self.width - z) - self.width / 4)
        return self.slope * (z - self.width / 2)


@dataclass(frozen=True, eq=False)
class RackSolid:
    """One side of a rack's tooth. The time t is the length that it has rolled along the pitch curve."""

    curve: PitchCurve
    outline: RackOutline
    side: int  # +1 if its flank rises the way that the pitch curve runs
    middle: float  # where along the pitch curve the outline's X is 0
    lead: Lead
    blank: Blank

    def window(self, points: Array) -> tuple[Array, Array]:
        assert isinstance(self.curve, Circle)
        slot_middle = self.middle + self.lead(points[:, 2])  # a helix may wind right round
        half_width = self.curve.radius * sweep_of(np.abs(plan(points)), self.blank.depth)
        return slot_middle + wrap(self.curve.foot(plan(points))[0] - slot_middle, self.curve.length), half_width

    def distance(self, points: Array, t: Array) -> Array:
        place = self.curve.local(t, plan(points))[0] + t - self.middle - self.lead(points[:, 2])
        return self.outline.distance(self.side * place.real + 1j * place.imag)

    def residual(self, points: Array, ripples: int) -> Array:
        """Return the least distance (n,) of points (n, 3) to the rack, as `nearest_pass` does.

        Points on one helix pass the rack alike, only earlier or later. So the time of the nearest pass is sought for
        one of them, and each is measured at its own such time.
        """
        assert isinstance(self.curve, Circle)
        lead = self.lead(points[:, 2])
        unwound = plan(points) * np.exp(-1j * lead / self.curve.radius)
        _, first, helix = np.unique(np.round(unwound / _SAME_HELIX), return_index=True, return_inverse=True)
        _, times = nearest_pass(self, points[first], enough=SWEEP - 3 * _SAME_HELIX, ripples=ripples)
        return self.distance(points, (times - lead[first])[helix] + lead)

    def in_ring(self, points: Array, normals: Array) -> Array:
        """Measure a ring's points (n, 3) as their normals pass through the pitch point.

        No rack can be swept through a ring, so there is no nearest pass to search for.
        """
        directions = plan(normals) / np.abs(plan(normals))
        middle, _ = self.window(points)
        return self.distance(points, self.curve.pole(plan(points), directions, middle))

    def in_rack(self, points: Array, slots: Array, pitch: float) -> Array:
        """Measure the points (n, 3) of a member that is the rack itself.

        `slots` (n,) numbers the slot of each. They follow one another toward -X.
        """
        return self.distance(points + np.outer(pitch * slots, [1, 0, 0]), np.zeros(len(points)))

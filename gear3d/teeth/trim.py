"""The trimmer: cut a wall off at the tip, and cut away the loops that undercut leaves in it.

`without_loops` first chooses which parts of the sheets stay. `trim` then finds their exact ends in every section.
Arrays have the axes of `sections.py`.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gear3d.errors import NoFlank
from gear3d.kinematics.meshing import Surface
from gear3d.names import Role
from gear3d.numerics import Array, Real, cross, dot, length, lerp, newton, plan
from gear3d.profiles.loops import loops
from gear3d.teeth.sections import FEW_SECTIONS, Sections
from gear3d.teeth.slot import Sheet, Slots, Wall, part_of
from gear3d.tolerances import HAIRLINE, NO_LENGTH, NUDGE, ROUNDING, SAME_POINT, SLIGHT_LOOP, SLIVER

_SAMPLES, _FINE_SAMPLES = 400, 6000  # on each sheet, in the search for loops
_IN_LINE = 0.1  # radians between two normals
_FOLD_FADES = 0.15  # of the face


@dataclass(frozen=True, eq=False)
class Span:
    """The part of a sheet that is kept: the places of its foot and of its head, each (2, slot, section, 1)."""

    sheet: Sheet
    foot: Array
    head: Array

    def profile(self, sections: Sections, fractions: Array) -> Surface:
        """Points at some fractions of the way from foot to head."""
        u, w = lerp(self.foot, self.head, fractions)
        return sections.at(self.sheet, sections.settle(self.sheet, u, w))


def _hairlines(flat: Array, points: Array) -> list[tuple[float, float]]:
    """Where a curve runs back along itself, too closely for a crossing to be found; as two fractional indices each.

    `points` (n, 3) are the curve, and `flat` (n,) the same in a plane.
    """
    steps, found = np.diff(flat), []
    turns = np.flatnonzero((steps[1:] * steps[:-1].conj()).real < 0) + 1
    for top, bottom in zip(turns[::2], turns[1::2], strict=False):
        # The way up is left where it passes the place at which the curve goes up again.
        shares = ((flat[bottom] - flat[:top]) / np.where(steps[:top] == 0, 1, steps[:top])).real.clip(0, 1)
        gaps = length(lerp(points[:top], points[1 : top + 1], shares[:, None]) - points[bottom])
        if gaps.min() < HAIRLINE:
            found.append((float(gaps.argmin() + shares[gaps.argmin()]), float(bottom)))
    return found


class Walk:
    """Up a wall in mid-face, with its loops found. x counts the sheets: x = 1.5 is the middle of the second."""

    def __init__(self, slots: Slots, wall: Wall) -> None:
        self._middle, self._wall = Sections(slots, np.array([0.5])), wall
        self._samples = samples = _FINE_SAMPLES if slots.mending else _SAMPLES
        self.x = np.linspace(0, len(wall.sheets), samples * len(wall.sheets) + 1)
        points = self.points(self.x)
        flat = slots.blank.pitch.flattened(points)
        left_out = [(start / samples, end / samples) for start, end in _hairlines(flat, points)]
        for start, end in np.reshape(loops(flat), (-1, 2)) / samples:
            if not any(start < last and first < end for first, last in left_out):
                left_out.append(tuple(newton(self._apart, [start, end], reach=0.2 / samples, steps=12)[0].tolist()))
        # The x at which each kept stretch begins and ends, in turn. The last has no end yet.
        self.cuts = [0.0, *np.ravel(sorted(left_out)).tolist()]
        kept = np.searchsorted(self.cuts, self.x, "right") % 2 == 1
        self.heights = np.where(kept, slots.blank.pitch.height(points), -np.inf)

    def points(self, x: Array) -> Array:
        """Shape (..., 3) for x (...), in the first slot."""
        index, points = np.clip(np.floor(x), 0, len(self._wall.sheets) - 1), np.empty((*x.shape, 3))
        for i, sheet in enumerate(self._wall.sheets):
            if (own := index == i).any():
                points[own] = self._middle.at(sheet, self._middle.settle(sheet, x[own] - i)).points[0, 0]
        return points

    def _apart(self, enters: Array, leaves: Array) -> list[Array]:
        ends = self._middle.blank.pitch.flattened(np.stack([self.points(enters), self.points(leaves)], axis=-2))
        gap = ends[..., 0] - ends[..., 1]
        return [gap.real, gap.imag]

    def first_at(self, height: float) -> float:
        """The x at which the wall first has a height, which it must reach."""
        i, pitch = int(np.argmax(self.heights >= height - ROUNDING)), self._middle.blank.pitch
        if self.heights[i] <= height + ROUNDING:  # at a wave's crest, where Newton's method has no slope to follow
            return float(self.x[i])
        half_step = 0.5 / self._samples
        found, _ = newton(lambda x: [pitch.height(self.points(x)) - height], [self.x[i] - half_step], reach=half_step)
        return float(found[0])

    def wall_up_to(self, end: float) -> Wall:
        cuts, sheets, roles = [cut for cut in self.cuts if cut < end] + [end], [], []
        for start, stop in zip(cuts[::2], cuts[1::2], strict=False):
            for low, high in pairwise([start, *range(int(start) + 1, int(np.ceil(stop))), stop]):
                # Near a cusp a whole sheet may shrink to a sliver.
                points, i = self.points(np.linspace(low, high, 4)), int(low)
                if length(np.diff(points, axis=0)).sum() > SLIVER * np.abs(plan(points[0])):
                    sheets.append(part_of(self._wall.sheets[i], low - i, high - i))
                    roles.append(self._wall.roles[i])
        if roles[-1] is not Role.FLANK:
            raise NoFlank("undercut takes the whole flank", "Use more teeth or a gentler rack")
        return replace(self._wall, sheets=tuple(sheets), roles=tuple(roles))


def _without_sharp_fillet(wall: Wall) -> Wall:
    """A sharp tool that does not roll leaves a corner, and no fillet."""
    v = np.reshape(FEW_SECTIONS, (1, -1, 1))
    foot, head = np.moveaxis(wall.sheets[0](np.array([0.0, 1.0]), v).points, -2, 0)
    if length(head - foot).max() > SAME_POINT:
        return wall
    return replace(wall, sheets=wall.sheets[1:], roles=wall.roles[1:])


def without_loops(slots: Slots) -> Slots:
    """With each wall that may loop anywhere cut down to the parts that stay. Its last sheet then ends at the tip."""

    def pruned(wall: Wall) -> Wall:
        if not wall.may_loop:
            return _without_sharp_fillet(wall)
        walk, tip = Walk(slots, wall), float(np.max(slots.tip_of(wall)(np.array(slots.bands))))
        if (short := tip - walk.heights.max()) > ROUNDING:
            raise NoFlank(
                f"the flank turns back {short:.3f} mm short of the tip, because the rack bends too sharply "
                "for so few teeth",
                "Use more clearance, more teeth or a gentler rack",
            )
        return walk.wall_up_to(walk.first_at(tip))

    forward, back = slots.walls
    return replace(slots, walls=(pruned(forward), pruned(back)))


def trim(sections: Sections, wall: Wall) -> list[Span]:
    """A span for each sheet of a wall, which has been through `without_loops`."""
    sheets = [sections.relieved(sheet) for sheet in wall.sheets]
    tip = _tip(sections, wall, sheets[-1])
    ends = [sections.settle(sheets[0], 0.0)]
    for (lower, upper), role in zip(pairwise(sheets), wall.roles, strict=False):
        if wall.creased and upper is not sheets[-1]:
            ends += _undercut_junction(sections, lower, upper, sections.settle(upper, 1.0), closely=False)
        elif upper is sheets[-1] and not wall.may_loop and not wall.creased:
            ends += _undercut_junction(sections, lower, upper, tip, closely=wall.may_refold and sections.slots.mending)
        else:
            ends += _junction(sections, lower, upper, role)
    ends.append(tip)
    if np.any(short := tip[0] - ends[-2][0] < NO_LENGTH):
        raise NoFlank(
            f"no working flank is left{sections.where(short)}: the fillet reaches the tip",
            "Use a narrower face, more teeth, a larger pressure angle or a smaller edge radius",
        )
    return [Span(sheet, foot, head) for sheet, foot, head in zip(sheets, ends[::2], ends[1::2], strict=True)]


def _tip(sections: Sections, wall: Wall, flank: Sheet) -> Array:
    """The place at which the flank reaches the tip."""
    height = sections.slots.land_height(wall, sections.v) - sections.slots.tip_chamfer
    try:
        if wall.may_loop:
            top = sections.settle(flank, 1.0)
            if np.abs(sections.blank.pitch.height(sections.at(flank, top).points) - height).max() < SAME_POINT:
                return top
        return sections.level(flank, height, wall.near_tip(sections.v) if wall.near_tip else None)
    except NoFlank:
        raise NoFlank(
            "the flank ends, or turns back on itself, before it reaches the tip",
            "Use a lower addendum, more teeth, a larger pressure angle or a narrower face",
        ) from None


def _own_ends(sections: Sections, upper: Sheet) -> tuple[Array, Array]:
    """The places of the head of a sheet, and of the foot of the one above it."""
    foot = sections.settle(upper, 0.0)
    return np.array([1 + sections.zero, foot[1]]), foot


def _carried_on(sheet: Sheet) -> Sheet:
    """Past u = 1, where it may itself turn back, it goes on as its own image through its end."""

    def carried(u: Array, w: Array) -> Surface:
        end, back = sheet(np.minimum(u, 1), w), sheet(np.minimum(u, 2 - u), w)
        return end._replace(points=2 * end.points - back.points)

    return carried


def _junction(sections: Sections, lower: Sheet, upper: Sheet, role: Role) -> list[Array]:
    """Where `lower` ends and `upper` begins: at their own ends, unless relief or a crease parts those.

    `role` is that of the lower sheet.
    """
    head, foot = _own_ends(sections, upper)
    if sections.slots.chamfer:  # it folds a cycloid, whose curve has no radius where it leaves the pitch circle
        cusp = _cusp(sections, upper, foot, sections.settle(upper, 0.5), closely=True)
        if cusp.any():
            joint = 1.5**2 * cusp if role is Role.FLANK else 1.5 * cusp  # a cycloid's u is the square of its angle
            return _past_fold(sections, _carried_on(lower), upper, (head, foot), cusp, joint, closely=True)
    below, above = sections.at(lower, head), sections.at(upper, foot)
    in_line = length(below.normals - above.normals) < _IN_LINE  # as either side of a hairline, and so never crossing
    apart = length(below.points - above.points) > np.where(in_line, 2 * HAIRLINE, SAME_POINT)
    if not apart.any():
        return [head, foot]
    return _crossing(sections, lower, upper, head, foot, apart, -np.inf)


def _undercut_junction(sections: Sections, fillet: Sheet, flank: Sheet, tip: Array, closely: bool) -> list[Array]:
    """Where the fillet ends and the flank begins: at their own ends, or where they cross if the flank has a cusp."""
    head, foot = _own_ends(sections, flank)
    cusp = _cusp(sections, flank, foot, tip, closely)
    if cusp.max() == 0:
        return [head, foot]
    joint = 1.5 * cusp  # near a cusp the flank is (s², s³), and its tangent at -s meets it again at s/2
    if closely:  # a second fold may end within the face, and the joint must not leap there
        apart = np.abs(sections.v - sections.v.swapaxes(1, 2))
        joint = np.max(joint.swapaxes(1, 2) * (1 - apart / _FOLD_FADES), axis=-1, keepdims=True)
    return _past_fold(sections, fillet, flank, (head, foot), cusp, joint, closely)


def _past_fold(
    sections: Sections, lower: Sheet, upper: Sheet, ends: tuple[Array, Array], cusp: Array, joint: Array, closely: bool
) -> list[Array]:
    """Where two sheets meet once the upper has lost its fold: from their own `ends`, and a guess at its u there."""
    foot, crosses = sections.settle(upper, joint, ends[1][1]), cusp > NO_LENGTH
    above = sections.surface(upper, *foot).points
    head = sections.level(lower, sections.blank.pitch.height(above), ends[0])
    if closely:  # the two sides of a slight loop lie so close that no one place is their crossing
        crosses &= length(sections.surface(lower, *head).points - above) > SLIGHT_LOOP
    return _crossing(sections, lower, upper, head, foot, crosses, cusp)


def signed_area(sections: Sections, sheet: Sheet, u: Array, w: Array) -> Array:
    """Of a small cell of a sheet at each place. It changes its sign at a cusp, where the sheet turns inside out."""
    nudge = NUDGE * np.eye(3).reshape(3, 3, 1, 1, 1)
    points, normals, _ = sections.surface(sheet, u + nudge[1], w + nudge[2])
    lengthwise = np.array([0.0, 0.0, 1.0]) if sections.slots.planar else points[2] - points[0]
    return dot(cross(points[1] - points[0], lengthwise), normals[0])


def _cusp(sections: Sections, flank: Sheet, foot: Array, tip: Array, closely: bool) -> Array:
    """The u below which the flank has turned inside out, or 0."""
    u, w = lerp(foot, tip, np.linspace(0, 1, 81 if closely else 9) ** 2)
    area = signed_area(sections, flank, u, w)
    area = area * np.sign(area[..., -1:])
    first, folded = np.argmax(area > 0, axis=-1), area[..., :1] < 0
    if closely:  # where a tool's curvature jumps, as at a flankrem, the flank may fold again
        first = area.shape[-1] - np.argmax(area[..., ::-1] < 0, axis=-1)
        folded = area.min(axis=-1, keepdims=True) < 0
    above = first.clip(1, area.shape[-1] - 1)[..., None]
    u_below, area_below = np.take_along_axis(np.array([u, area]), above[None] - 1, -1)
    u_above, area_above = np.take_along_axis(np.array([u, area]), above[None], -1)
    return np.where(folded, lerp(u_below, u_above, area_below / np.where(folded, area_below - area_above, 1)), 0.0)


def _crossing(
    sections: Sections, lower: Sheet, upper: Sheet, head: Array, foot: Array, moving: Array, cusp: Real
) -> list[Array]:
    """Where two sheets cross, from a first guess on each. The places that are not `moving` stay as they are."""
    count = 1 if sections.slots.planar else 2  # of unknowns on each sheet
    start = [*head[:count], *foot[:count]]

    def residual(*x: Array) -> list[Array]:
        below, above = sections.surface(lower, x[0], x[count - 1]), sections.surface(upper, x[count], x[-1])
        gap = np.moveaxis(below.points - above.points, -1, 0)
        misses = gap[:2] if sections.slots.planar else [*gap, sections.astray(above)]
        return [np.where(moving, miss, now - was) for miss, now, was in zip(misses, x, start, strict=True)]

    found, done = newton(residual, start, reach=0.05, steps=40)
    if np.any(lost := ~done | (moving & (found[count] <= cusp))):
        raise NoFlank(
            f"the undercut is so deep{sections.where(lost)} that fillet and flank no longer cross cleanly",
            "Use more teeth, more profile shift or a larger pressure angle",
        )
    head, foot = head.copy(), foot.copy()
    head[:count], foot[:count] = found[:count], found[count:]
    return [head, foot]

"""The whole contour of each tooth in each section: root, wall, top land, wall. Axes are those of `sections.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from gear3d.blanks.pitch import PitchSurface
from gear3d.errors import AtMost, NoRoot, Pointed, Unsound
from gear3d.kinematics.meshing import Surface
from gear3d.names import BACK, FORWARD, WALLS, Role
from gear3d.numerics import Array, Real, dot, length, lerp, unit, wrap
from gear3d.teeth.chamfers import tip_chamfer
from gear3d.teeth.sections import FEW_SECTIONS, Sections
from gear3d.teeth.slot import Sheet, Slots, Wall
from gear3d.teeth.surface import Piece
from gear3d.teeth.trim import Span, trim, without_loops
from gear3d.tolerances import NO_LAND

_UNDERCUT = 0.01  # of a flank's own u: with more than this lost to the fillet, it counts as undercut
_LEAST_CHAMFERED = 0.01  # modules of top land

Curve = Callable[[Array], Surface]
"""From fractions (point,) of the way along a piece, to points (slot, section, point, 3)."""


@dataclass(frozen=True, eq=False)
class Contour:
    """The pieces of a tooth, in the order met when going round Z."""

    pieces: list[Piece]
    curves: list[Curve]
    undercut: Array  # whether each section has any, shape (section,)


def _sweep(pitch: PitchSurface, start: Array, end: Array, near: Real = 0.0) -> Array:
    """How far round it is from points (..., 3) to others, within half a turn of `near`."""
    return near + wrap(pitch.around(end) - pitch.around(start) - near, pitch.period)


def apart(slots: Slots, start: Array, end: Array, near: Real = 0.0) -> Array:
    """The distance from points (..., 3) to the next ones round the member; negative if they have passed each other."""
    return np.sign(_sweep(slots.blank.pitch, start, end, near)) * length(end - start)


def _left_by_slot(sections: Sections, falling: list[Span], rising: list[Span]) -> Real:
    """About how far round a top land goes. That of a single thread may go more than half way."""
    if sections.slots.repeats * sections.slots.distinct > 1:
        return 0.0
    ends = [(span.sheet, span.head) for span in falling[::-1]] + [(falling[0].sheet, falling[0].foot)]
    ends += [(rising[0].sheet, rising[0].foot)] + [(span.sheet, span.head) for span in rising]
    corners, pitch = np.array([sections.at(*end).points for end in ends]), sections.blank.pitch
    return pitch.period - _sweep(pitch, corners[:-1], corners[1:]).sum(axis=0)


@lru_cache(maxsize=1)  # the slots that fit are asked again, for the step in their root
def _feet(slots: Slots) -> tuple[Sections, Array, Array]:
    sections = Sections(slots, FEW_SECTIONS)
    first, second = (sections.at(wall.sheets[0], sections.settle(wall.sheets[0], 0.0)).points for wall in slots.walls)
    return sections, first, second


def root_width(slots: Slots) -> float:
    """The narrowest width of the root between the two fillets."""
    _, first, second = _feet(slots)
    return float(apart(slots, first, second).min())


def root_step(slots: Slots) -> tuple[float, float]:
    """How far the two walls disagree about the depth of the root, and how far that is from the drawn depth."""
    (sections, first, second), floor = _feet(slots), slots.walls[0].floor
    off = np.abs(slots.blank.pitch.height(first) - slots.blank.root(sections.v))
    off = off.min() if floor else off.max()  # a flat root leaves its cone toward both ends
    return _land(sections, first, second, floor)[1], float(off)


def top_width(slots: Slots, v: Array) -> Array:
    """The least width of a top land at each v; negative where the flanks have crossed."""
    sections = Sections(slots, v)
    tips = [sections.level(wall.flank, slots.tip_of(wall)(sections.v)) for wall in slots.walls]
    falling, rising = (sections.at(wall.flank, tip).points for wall, tip in zip(slots.walls, tips, strict=True))
    return apart(slots, rising, slots.following(falling)).min(axis=0)[:, 0]


def _land(
    sections: Sections, start: Array, end: Array, floor: Sheet | None = None, near: Real = 0.0
) -> tuple[Curve, float]:
    """The curve between two points that keeps its height, or follows `floor`; and the step that it hides."""
    pitch, section = sections.blank.pitch, sections.blank.section(sections.v)
    first, sweep = pitch.around(start), _sweep(pitch, start, end, near)

    def floor_height(u: Array) -> Array:
        if floor is None:
            return np.zeros_like(u)
        around = first + sweep * u
        seed = np.array(np.broadcast_arrays(0 * around, sections.v))
        place = sections.reach(floor, lambda points: wrap(pitch.around(points) - around, pitch.period), seed)
        return pitch.height(floor(*place).points)

    rise = np.concatenate([pitch.height(start), pitch.height(end)], axis=-1) - floor_height(np.array([0.0, 1.0]))

    def curve(u: Array) -> Surface:
        around, height = first + sweep * u, floor_height(u) + lerp(rise[..., :1], rise[..., 1:], u)
        points = pitch.point(around, section, height)
        return Surface(points, unit(pitch.point(around, section, height + 1) - points))

    return curve, float(np.abs(np.diff(rise)).max())


def _crosses(widths: Array) -> bool:
    """Whether a land is gone somewhere, and is not one of no width all along, whose neighbours simply meet."""
    return bool(widths.min() < NO_LAND and np.abs(widths).max() > NO_LAND)


def _pointed(sections: Sections, tip: Surface, widths: Array) -> Pointed:
    """`tip` is one edge of each top land."""
    pitch = sections.blank.pitch
    # Each flank leans by at most its slope at the tip, so this much less height gives a land again.
    lean = np.abs(pitch.height(tip.points + tip.normals) - pitch.height(tip.points))[: len(widths)]
    lower = np.max((0.1 * sections.blank.module - widths) * np.sqrt(1 - np.minimum(lean, 1) ** 2) / (2 * lean + 0.01))
    extent = sections.where(widths < NO_LAND if widths.max() < NO_LAND else -widths)
    return Pointed(
        f"the teeth are pointed{extent}: the flanks cross by {-widths.min():.3f} mm",
        f"Lower the addendum by about {lower:.2f} mm, or use less profile shift, pressure angle or backlash",
    )


def _require_land(sections: Sections, below: Array, left: Array) -> None:
    """From the widths of the teeth under their tip chamfers, and of the lands that those leave."""
    slots, least = sections.slots, _LEAST_CHAMFERED * sections.blank.module
    if left.min() >= least:
        return
    # A shallower chamfer also begins where the tooth is narrower.
    share = 0.7 * float(np.min((below - least) / (below - left)))
    raise Unsound(
        f"tip_chamfer: {slots.tip_chamfer:g} mm leaves no top land{sections.where(-left)}",
        "Use a smaller one, or a lower addendum",
        {"tip_chamfer": AtMost(share * slots.tip_chamfer if share > 0.05 else 0.0)},
    )


class Glance(NamedTuple):
    undercut: bool
    top_land: float  # the narrowest, square to its edges


def glance(slots: Slots) -> Glance:
    """What a few sections show, at a small part of the cost of fitting and proving the teeth. It refuses as `fit`."""
    contour = trace(without_loops(slots), FEW_SECTIONS)
    roles, undercut = [piece.role for piece in contour.pieces], bool(contour.undercut.any())
    if Role.TOP_LAND not in roles:
        return Glance(undercut, 0.0)
    land, share = roles.index(Role.TOP_LAND), 0.01
    points, ups, _ = contour.curves[land](np.array([0.0, share]))
    flank = contour.curves[land - 1](np.ones(1)).normals[..., 0, :]
    across = unit(flank - ups[..., 0, :] * dot(flank, ups[..., 0, :])[..., None])
    return Glance(undercut, float(np.abs(dot(points[..., 1, :] - points[..., 0, :], across)).min() / share))


def _curves(sections: Sections, wall: Wall, spans: list[Span]) -> list[tuple[Role, Curve]]:
    return [(role, partial(span.profile, sections)) for role, span in zip(wall.roles, spans, strict=True)]


def trace(slots: Slots, v: Array) -> Contour:
    """Trim both walls at the sections v, and join them by root and top land.

    A tooth rises by the second wall of its own slot, and falls by the first wall of the next.
    """
    sections, (falling_wall, rising_wall) = Sections(slots, v), slots.walls
    falling, rising = trim(sections, falling_wall), trim(sections, rising_wall)

    def descend(curve: Curve, fractions: Array) -> Surface:
        points, normals, _ = curve(1 - fractions)
        return Surface(slots.following(points), slots.following(normals))

    feet = [sections.at(spans[0].sheet, spans[0].foot).points for spans in (falling, rising)]
    edges = [sections.at(spans[-1].sheet, spans[-1].head) for spans in (falling, rising)]
    land = edges[1].points, slots.following(edges[0].points)
    near = _left_by_slot(sections, falling, rising)
    root_widths, top_widths = apart(slots, *feet), apart(slots, *land, near)[: slots.teeth]
    if _crosses(root_widths):
        raise NoRoot(
            f"the two fillets of a slot overlap by {-root_widths.min():.3f} mm{sections.where(-root_widths)}",
            "Use a smaller edge radius, a wider slot or less depth",
        )
    if _crosses(top_widths):
        raise _pointed(sections, edges[1], top_widths)

    down, up = _curves(sections, falling_wall, falling), _curves(sections, rising_wall, rising)
    if slots.tip_chamfer:
        forward, back = map(partial(tip_chamfer, sections), slots.walls, edges, WALLS)
        land = back(np.ones(1)).points, slots.following(forward(np.ones(1)).points)
        _require_land(sections, top_widths, apart(slots, *land, near)[: slots.teeth])
        down, up = [*down, (Role.CHAMFER, forward)], [*up, (Role.CHAMFER, back)]

    parts: list[tuple[Piece, Curve]] = []
    if root_widths.max() > NO_LAND:
        parts.append((Piece(Role.ROOT), _land(sections, feet[0], feet[1], falling_wall.floor)[0]))
    parts += [(Piece(role, BACK), curve) for role, curve in up]
    if top_widths.max() > NO_LAND:
        parts.append((Piece(Role.TOP_LAND), _land(sections, *land, near=near)[0]))
    parts += [(Piece(role, FORWARD), partial(descend, curve)) for role, curve in reversed(down)]
    lowest = [spans[-2 if wall.creased else -1] for wall, spans in zip(slots.walls, (falling, rising), strict=True)]
    undercut = np.any([span.foot[0] > _UNDERCUT for span in lowest], axis=(0, 1))[:, 0]
    return Contour([piece for piece, _ in parts], [curve for _, curve in parts], undercut)

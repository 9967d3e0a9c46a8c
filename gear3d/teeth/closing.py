"""Close a row of teeth that does not go all the way round: a sector, a rack, or a spiral with its step."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from gear3d.blanks.blank import Blank
from gear3d.errors import BadTeeth
from gear3d.names import Role
from gear3d.numerics import TAU, Array, lerp, plan, raised
from gear3d.teeth.surface import DEGREE, Knots, Piece, ToothSurface
from gear3d.tolerances import PATCH

_STRAIGHT = np.repeat([0.0, 1.0], DEGREE + 1)  # the knots of a straight side
_ON_ARC = np.linspace(0, 1, 49)  # the nodes of a round one
_OFF_CONE = PATCH / 8  # mm: how far a straight side that leans may leave the back cone
_LEAST_GAP = 0.1  # radians between the two ends of a sector
_SMALLEST_BOSS = 0.35  # of the root's radius
_LARGEST_BOSS = 0.9
_POINTS_ON_PIECE = 4  # among which a cone's deepest root is looked for


def _closed(surface: ToothSurface, back: Array, knots: Array) -> ToothSurface:
    """Go straight from the last tooth to a curve with the poles `back`, along it, and straight to the first tooth.

    The poles are x + iy, shape (n,), where each section lies level; else they have the shape (n, along v, 3).
    """
    back_rows = raised(back[:, None], surface.poles[0, :, 2]) if back.ndim == 1 else back
    steps = np.linspace(0, 1, DEGREE + 1)[1:, None, None]
    to_back = lerp(surface.poles[-1], back_rows[0], steps)
    to_teeth = lerp(back_rows[-1], surface.poles[0], steps)
    side_knots = [side + len(surface.pieces) + i for i, side in enumerate((_STRAIGHT, knots, _STRAIGHT))]
    return replace(
        surface,
        poles=np.concatenate([surface.poles, to_back, back_rows[1:], to_teeth]),
        u=Knots.from_splines([surface.u.values, *side_knots], DEGREE),
        pieces=surface.pieces + (Piece(Role.SIDE),) * len(side_knots),
    )


def _require_gap(gap: float) -> None:
    """Refuse a sector whose teeth leave too small an angle free."""
    if gap < _LEAST_GAP:
        raise BadTeeth(f"the sector's teeth span {np.degrees(TAU - gap):.0f}°, so its ends meet", "Use a shorter sweep")


def _unwrapped(angles: Array) -> Array:
    """Return angles (along u, along v) without their jumps of a whole turn."""
    return np.unwrap(np.unwrap(angles, axis=0), axis=1)


def _with_round_back(surface: ToothSurface, radius: float) -> ToothSurface:
    angles = _unwrapped(np.angle(plan(surface.poles)))
    start = angles[-1].max()
    end = angles[0].min() + TAU
    _require_gap(end - start)
    arc = make_interp_spline(_ON_ARC, radius * np.exp(1j * lerp(start, end, _ON_ARC)), k=DEGREE)
    return _closed(surface, arc.c, arc.t)


def sector(surface: ToothSurface, boss: float) -> ToothSurface:
    """Close a sector by a boss round the axis, of at least the radius `boss` where the root leaves room."""
    root = np.abs(plan(surface.poles)).min()
    return _with_round_back(surface, np.clip(boss, _SMALLEST_BOSS * root, _LARGEST_BOSS * root))


def ring_sector(surface: ToothSurface, module: float) -> ToothSurface:
    """Close a ring by a plain bore, half a module beyond the deepest root."""
    return _with_round_back(surface, np.abs(plan(surface.poles)).max() + module / 2)


def cone_sector(surface: ToothSurface, blank: Blank) -> ToothSurface:
    """Close a bevel sector by a plain cone, half a module under the deepest root."""
    cone = blank.cone
    v = surface.v.nodes
    sections = blank.section(v)
    points = surface.grid(surface.u.subdivided(_POINTS_ON_PIECE), v)
    angles = _unwrapped(cone.around(points))
    # The back cone's seam runs straight down from the first root, so the side beside it leans a little away.
    lean = np.sqrt(8 * _OFF_CONE / np.abs(plan(points)).max())  # a chord of the angle θ lies r θ²/8 off its arc
    start = angles[-1]
    end = angles[0] + TAU - lean
    _require_gap(float((end - start).min()))

    slope = (cone.height(points) / sections).min() - blank.module / 2 / blank.heel
    on_back = cone.point(lerp(start, end, _ON_ARC[:, None]), sections, slope * sections)
    arcs = make_interp_spline(_ON_ARC, on_back, DEGREE)
    poles = make_interp_spline(v, arcs.c.swapaxes(0, 1), surface.v.degree, surface.v.values).c
    return _closed(surface, poles.swapaxes(0, 1), arcs.t)


def step(surface: ToothSurface, radii: tuple[float, float], clearance: float) -> ToothSurface:
    """Close a spiral, whose teeth run from +X right round to it, by a wall from the first radius to the second.

    The wall stands back from +X by a clearance.
    """
    start, end = radii
    wall = lerp(start, end, np.linspace(0, 1, DEGREE + 1)) + 1j * clearance * np.sign(end - start)
    return _closed(surface, wall, _STRAIGHT)


def bar(surface: ToothSurface, depth: float) -> ToothSurface:
    """Close a rack by a flat back, `depth` behind a pitch line that runs along X."""
    start = surface.poles[-1, :, 0].min()
    end = surface.poles[0, :, 0].max()
    return _closed(surface, np.linspace(start, end, DEGREE + 1) - 1j * depth, _STRAIGHT)


def joining_bar(surface: ToothSurface, depth: float) -> ToothSurface:
    """Close a rack whose teeth are all alike, so that copies join: its ends run along the middles of two slots."""
    if surface.pieces[0].role is Role.ROOT:  # else it begins in the trough of a wave
        surface = _from_mid_slot(surface)
    back = lerp(surface.poles[-1], surface.poles[0], np.linspace(0, 1, DEGREE + 1)[:, None, None])
    back[..., 1] = -depth
    return _closed(surface, back, _STRAIGHT)


def _from_mid_slot(surface: ToothSurface) -> ToothSurface:
    """Move the outer half of a rack's first root, which is flat, to its other end. There it is one more side."""
    rows, _ = surface.piece_knots(0)
    poles = surface.poles.copy()
    fillet_foot = poles[rows][-1]
    half_root = (fillet_foot - poles[0]) / 2
    poles[rows] = lerp(poles[rows], fillet_foot, 0.5)
    last_root = poles[-1] + half_root * np.linspace(0, 1, DEGREE + 1)[1:, None, None]
    return replace(
        surface,
        poles=np.concatenate([poles, last_root]),
        u=Knots.from_splines([surface.u.values, _STRAIGHT + len(surface.pieces)], DEGREE),
        pieces=(*surface.pieces, Piece(Role.SIDE)),
    )

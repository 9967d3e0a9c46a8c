"""The outline of a gear on parallel axes, as closed loops of arcs: DXF and SVG for laser and wire cutting."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.outline import Outline
from gear3d.numerics import Array, plan, subdivided
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import DRAWING, STRAIGHT

_PARTS = 4  # of a circle, whose corners then bound it too
_PROBES = 8  # the steps in which an arc is compared with the teeth


class Arcs(NamedTuple):
    """A closed loop: each corner as x + iy, and the bulge of the side that leaves it, tan(sweep / 4)."""

    corners: Array  # (n,)
    bulges: Array  # (n,)


def _teeth(surface: ToothSurface, v: float) -> Arcs:
    """The section at `v`. Each arc passes through its ends and its middle, and is halved until it fits."""
    u = surface.u.creases
    middle = _PROBES // 2 - 1  # among the probes between an arc's ends
    for _ in range(20):
        points = plan(surface.grid(subdivided(u, _PROBES), np.array([v]))[:, 0])
        starts = points[:-1:_PROBES]
        chords = np.diff(points[::_PROBES])
        probes = (points[:-1].reshape(-1, _PROBES)[:, 1:] - starts[:, None]) / chords[:, None]
        # A chord from 0 to 1 is seen from every point of its arc under the same angle.
        angles = np.angle((1 - probes) / probes)
        error = np.abs((angles - angles[:, middle, None]) * probes * (1 - probes) * chords[:, None]).max(axis=1)
        coarse = error > 0.9 * DRAWING
        if not coarse.any():
            break
        u = np.union1d(u, subdivided(u, 2)[1::2][coarse])
    turns = np.exp(1j * surface.period * np.arange(surface.repeats))
    bulges = np.tan(angles[:, middle] / 2)
    return Arcs(np.outer(turns, starts).ravel(), np.tile(bulges, surface.repeats))


def _hole(outline: Outline) -> Arcs:
    steps = [_PARTS if abs(sweep) > np.pi / 2 else 1 for sweep in outline.sweeps]
    return Arcs(outline.polygon(steps)[0], np.repeat(np.tan(np.divide(outline.sweeps, steps) / 4), steps))


def loops(surface: ToothSurface, body: Body, corner: float) -> list[Arcs]:
    """The section at the top of the teeth, with the bore, the through holes, the windows and a ring's rim.

    `corner` is the share of the face that a corner chamfer takes: under it, the tips have their whole height.
    """
    heights = surface.poles[0, :, 2]
    top_v = 1.0 - corner if heights[-1] > heights[0] else corner
    return [_teeth(surface, top_v), *map(_hole, body.openings)]


def plate_loops(body: Body) -> list[Arcs]:
    """The rim of a part with no teeth, with its bore and its through holes."""
    rim, *_ = body.loops
    assert isinstance(rim, Outline)
    return list(map(_hole, [rim, *body.openings]))


def write_dxf(outline: list[Arcs], path: Path) -> None:
    """Write each loop as a closed polyline, in millimetres."""
    import ezdxf

    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for corners, bulges in outline:
        rows = np.column_stack([corners.real, corners.imag, bulges]).tolist()
        document.modelspace().add_lwpolyline(rows, format="xyb", close=True)
    document.saveas(path)


def write_svg(outline: list[Arcs], path: Path) -> None:
    """Write an SVG in which one user unit is a millimetre, and the gear is seen from above."""
    steps = []
    for corners, bulges in outline:
        ends = np.conj(np.roll(corners, -1))  # SVG has Y down
        steps.append(f"M{ends[-1].real:.5f} {ends[-1].imag:.5f}")
        for end, chord, bulge in zip(ends, np.abs(np.conj(ends) - corners), bulges, strict=True):
            if abs(bulge) * chord > STRAIGHT:
                radius = chord * (1 + bulge**2) / (4 * abs(bulge))
                sweep_flag = 1 if bulge < 0 else 0
                command = f"A{radius:.9f} {radius:.9f} 0 0 {sweep_flag} "
            else:
                command = "L"
            steps.append(f"{command}{end.real:.5f} {end.imag:.5f}")
        steps.append("Z")
    reach = np.concatenate([np.conj(arcs.corners) for arcs in outline])
    left, top = np.floor([reach.real.min() - 1, reach.imag.min() - 1])
    width, height = np.ceil([reach.real.max() + 1 - left, reach.imag.max() + 1 - top])
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}mm" height="{height:g}mm" '
        f'viewBox="{left:g} {top:g} {width:g} {height:g}">\n'
        f'<path fill="none" stroke="black" stroke-width="0.05" d="{" ".join(steps)}"/>\n</svg>\n',
        "utf-8",
    )

"""Hold a member's recesses, spokes and spherical back to its keys. The back face lies on z = 0."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from gear3d.checks.body_faces import Faces, Wall, off_count, off_size, taken
from gear3d.checks.spec import Fault, Keys
from gear3d.numerics import TAU
from gear3d.tolerances import SAME_POINT

_LEDGE = 0.25  # modules by which a window stands off from a wall that it was to be flush with


def _off_radius(radius: float, wall: Wall) -> float:
    return max(abs(end.real - radius) for end in wall.ends)


def recess_faults(
    recesses: list[Keys], faces: Faces, levels: Mapping[str, list[tuple[float, float, float]]]
) -> Iterator[Fault]:
    """Account for each recess's outer wall, and for its inner one.

    `levels` has the flat faces that look to each side, each as its z and its inner and outer radius.
    """
    mouths: list[tuple[Keys, float]] = []
    for recess in sorted(recesses, key=lambda recess: -recess["diameter"]):
        is_back = recess["side"] == "back"
        radius = recess["diameter"] / 2
        # The face round it begins at its wall, and its floor ends there.
        mouth = next((z for z, inner, _ in levels[recess["side"]] if abs(inner - radius) < SAME_POINT), np.inf)
        surface = next((z for outer, z in mouths if _encloses(outer, recess)), mouth)
        mouths.append((recess, surface))
        floor = surface + (1 if is_back else -1) * recess["depth"]
        bottom, top = sorted((mouth, floor))

        def off(radius: float, wall: Wall, bottom: float = bottom, top: float = top) -> float:
            return _off_radius(radius, wall) + abs(wall.lower.z - bottom) + abs(wall.upper.z - top)

        yield taken("recess", faces.inner, partial(off, radius))[1]
        floors = [
            inner for z, inner, outer in levels[recess["side"]] if abs(complex(outer - radius, z - floor)) < SAME_POINT
        ]
        inner_walls = [
            wall for wall in faces.outer if off(wall.lower.turned, wall) < SAME_POINT and wall.lower.turned < radius
        ]
        inner_wall = max(inner_walls, key=lambda wall: wall.lower.turned, default=None)
        if inner_wall and not any(_lies_between(other, inner_wall.lower.turned, recess) for other in recesses):
            faces.outer.remove(inner_wall)
            floors = [inner_wall.lower.turned]
        if recess["inner_diameter"]:
            yield off_size("recess's inner diameter", 2 * min(floors, default=np.inf), recess["inner_diameter"])


def _encloses(outer: Keys, inner: Keys) -> bool:
    return bool(
        outer["side"] == inner["side"] and (outer["inner_diameter"] or 0) < inner["diameter"] < outer["diameter"]
    )


def _lies_between(other: Keys, radius: float, recess: Keys) -> bool:
    """Tell whether another recess on the same side, and as deep, owns the wall at a radius."""
    is_alike = (other["side"], other["depth"]) == (recess["side"], recess["depth"])
    return bool(is_alike and 2 * radius < other["diameter"] < recess["diameter"])


def window_faults(
    spokes: Keys | None, windows: list[Wall], figures: Mapping[str, float], module: float
) -> Iterator[Fault]:
    """Check that the windows leave spokes of their width, evenly spaced from +X, between the hub and the rim."""
    yield off_count("count of spokes", windows, spokes["count"] if spokes else 0)
    if not spokes:
        return
    for name in ("inner_diameter", "diameter"):
        if spokes[name]:
            yield Fault(max(abs(figures[name] - spokes[name]) - 2 * _LEDGE * module, 0.0), f"spokes' {name}")
    yield off_size("spokes' radius", figures["radius"], spokes["radius"] or figures["radius"])
    pitch = TAU / spokes["count"]
    for number, window in enumerate(sorted(windows, key=lambda window: np.angle(window.lower.centre) % TAU)):
        sides = window.lower.sides
        nearest, furthest = (
            np.abs([side.extremes(0j) for side in sides]).ravel().min(),
            max(abs(side.start) for side in sides),
        )
        yield off_size("spokes' diameter", 2 * furthest, figures["diameter"])
        yield Fault(max(figures["inner_diameter"] - 2 * nearest, 0.0), "spokes' inner_diameter")
        # Seen from each spoke beside it, a window's straight side lies half a width off the middle.
        ends = np.array([end for side in sides if not side.sweep for end in side[:2]])
        beside = np.minimum(
            (ends * np.exp(-1j * pitch * number)).imag, -(ends * np.exp(-1j * pitch * (number + 1))).imag
        )
        yield Fault(float(np.abs(2 * beside - spokes["width"]).max()), "spokes' width")
        corners = [side.radius for side in sides if side.sweep and abs(side.centre) > SAME_POINT]
        yield Fault(max(abs(radius - figures["radius"]) for radius in corners), "spokes' radius")


def sphere_fault(radius: float, crossing_point: float, faces: Faces) -> Fault:
    """Account for a spherical back, whose centre lies at the z of the crossing point."""
    return taken(
        "spherical back", faces.rounds, lambda arc: abs(arc.centre - 1j * crossing_point) + abs(arc.radius - radius)
    )[1]

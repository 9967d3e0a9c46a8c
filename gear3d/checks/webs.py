"""Hold a member's recesses, spokes and spherical back to its keys. The back face lies on z = 0."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from gear3d.checks.body_faces import Faces, Wall, fault_of, off_count, off_size
from gear3d.checks.spec import Fault, Keys
from gear3d.numerics import TAU
from gear3d.tolerances import SAME_POINT

_LEDGE = 0.25  # modules by which a window stands off from a wall that it was to be flush with


class Level(NamedTuple):
    """A flat face."""

    z: float
    inner: float  # its radii
    outer: float


def recess_faults(recesses: list[Keys], faces: Faces, levels: Mapping[str, list[Level]]) -> Iterator[Fault]:
    """Account for each recess's walls. `levels` has the flat faces that look to the back, and to the front."""
    # Each side's recesses so far: their radii, and the z from which their depths count.
    surfaces: dict[str, list[Level]] = {"back": [], "front": []}
    for recess in sorted(recesses, key=lambda recess: -recess["diameter"]):
        radius = recess["diameter"] / 2
        on_its_side = levels[recess["side"]]
        # The face round it begins at its wall, and its floor ends there.
        mouth = next((level.z for level in on_its_side if abs(level.inner - radius) < SAME_POINT), np.inf)
        surface = next((other.z for other in surfaces[recess["side"]] if other.inner < radius < other.outer), mouth)
        floor = surface + (1 if recess["side"] == "back" else -1) * recess["depth"]
        yield fault_of("recess", faces.inner, partial(_off_cylinder, radius, mouth, floor))

        # Its inner wall is the nearest one that is as deep. A recess that reaches the bore has none.
        as_deep = [wall for wall in faces.outer if _off_cylinder(wall.lower.turned, mouth, floor, wall) < SAME_POINT]
        inner = max((wall.lower.turned for wall in as_deep if wall.lower.turned < radius), default=0.0)
        surfaces[recess["side"]].append(Level(surface, inner, radius))
        if inner:
            yield fault_of("recess", faces.outer, partial(_off_cylinder, inner, mouth, floor))
        if recess["inner_diameter"]:
            bore = min((wall.lower.reach for wall in faces.inner), default=0.0)
            yield off_size("recess's inner diameter", 2 * (inner or bore), recess["inner_diameter"])


def _off_cylinder(radius: float, first_z: float, second_z: float, wall: Wall) -> float:
    bottom, top = sorted((first_z, second_z))
    lower, upper = wall.ends
    return abs(lower - complex(radius, bottom)) + abs(upper - complex(radius, top))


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
        radii = np.abs([side.extremes(0j) for side in sides])
        yield off_size("spokes' diameter", 2 * radii.max(), figures["diameter"])
        yield Fault(max(figures["inner_diameter"] - 2 * radii.min(), 0.0), "spokes' inner_diameter")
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
    centre = 1j * crossing_point
    return fault_of("spherical back", faces.rounds, lambda arc: abs(arc.centre - centre) + abs(arc.radius - radius))

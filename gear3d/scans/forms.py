"""The shapes that a pair of flanks may have had when new, each with a few unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.names import BACK, FORWARD, WALLS, Facing
from gear3d.numerics import Array, cross, dot, involute, plan, wrap
from gear3d.scans.series import FittedFlank, basis, orders, places

Values = Mapping[str, float]

MIDDLE = np.array(0.5), np.array(0.55)  # of a flank: v, and the share of the depth
_STRAIGHT = 0.06  # modules: a trace that leaves its cone's generator by less is straight
_FREE_ORDER = 4


class Unknown(NamedTuple):
    start: float | tuple[float, float]  # two, if the flanks that face forward and back each have their own
    spread: float  # about how far from that it may be


class Form(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def unknowns(self) -> dict[str, Unknown]: ...

    def times(self, values: Values, facing: Facing, points: Array, near: Array | None) -> Array | None:
        """When (n,) the tool passes each of some points (n, 3), if one moves. `near` are earlier answers."""

    def proud(self, values: Values, facing: Facing, points: Array, times: Array | None) -> Array:
        """How far (n,) points (n, 3) stand out of that flank."""


def pressure_angle(flank: FittedFlank, level: float | None = None) -> float:
    """In mid-face, at a height over the pitch cone; by default in mid-depth."""
    root, tip = flank.blank.root(0.5), flank.blank.tip(0.5)
    up = MIDDLE[1] if level is None else np.clip((level - root) / (tip - root), 0.3, 0.9)
    point, normal, _ = flank.surface(MIDDLE[0], up)
    cone = flank.blank.cone
    return float(
        np.arcsin(normal @ (cone.point(cone.around(point), 0.0, 1.0) - cone.point(cone.around(point), 0.0, 0.0)))
    )


@dataclass(frozen=True, eq=False)
class _Explicit:
    """A form that gives a flank's angle round the axis outright."""

    flanks: Sequence[FittedFlank]  # as scanned: the one that faces forward, and the other
    crowned: bool = False
    alike: bool = False  # both have one pressure angle

    @property
    def blank(self) -> Blank:
        return self.flanks[0].blank

    def _own(self, facing: Facing) -> FittedFlank:
        return self.flanks[WALLS.index(facing)]

    def _angles(self, values: Values, facing: Facing, points: Array) -> Array:
        raise NotImplementedError

    def _shared(self, starts: Array) -> float | tuple[float, float]:
        return float(starts.mean()) if self.alike else (starts[0], starts[1])

    def _crown(self) -> dict[str, Unknown]:
        return {"crowning": Unknown(0.0, 0.03 * self.blank.module)} if self.crowned else {}

    def times(self, values: Values, facing: Facing, points: Array, near: Array | None) -> None:
        return None

    def proud(self, values: Values, facing: Facing, points: Array, times: Array | None) -> Array:
        v, up = places(self.blank, points)
        on, normals, _ = self._own(facing).surface(np.clip(v, 0.1, 0.9), np.clip(up, 0.35, 0.85))
        ahead = wrap(self.blank.cone.around(points) - self._angles(values, facing, points))
        return ahead * cross(on, normals)[:, 2] + 4 * values.get("crowning", 0.0) * (v - 0.5) ** 2


@dataclass(frozen=True, eq=False)
class InvoluteForm(_Explicit):
    """The involute of a spur or a helical gear."""

    name = "involute"

    @cached_property
    def unknowns(self) -> dict[str, Unknown]:
        (points, normals), blank = np.swapaxes([flank.surface(*MIDDLE)[:2] for flank in self.flanks], 0, 1), self.blank
        levers = cross(points, normals)[:, 2]
        bases, radii = np.abs(levers / plan(normals)), np.abs(plan(points))
        angles = np.array([flank.angles(*MIDDLE)[0] for flank in self.flanks])
        starts = angles + np.array([FORWARD, BACK]) * involute(np.arccos(np.minimum(bases / radii, 1)))
        return self._crown() | {
            "base_radius": Unknown(self._shared(bases), blank.module),
            "angle": Unknown(tuple(starts), 0.1),
            "twist": Unknown(float(np.mean(-normals[:, 2] / levers)), 0.1 / blank.width),
        }

    def _angles(self, values: Values, facing: Facing, points: Array) -> Array:
        pressure = np.arccos(np.minimum(values["base_radius"] / np.abs(plan(points)), 1))
        return values["angle"] - facing * involute(pressure) + values["twist"] * (points[:, 2] - self.blank.width / 2)


@dataclass(frozen=True, eq=False)
class Conical(_Explicit):
    """A straight bevel tooth, whose rays meet in one apex: a spherical involute, or an octoid near it."""

    name = "straight"

    def _rolled(self, base: float, apex: float, points: Array) -> Array:
        polar = np.arctan2(np.abs(plan(points)), self.blank.cone.apex + apex - points[..., 2])
        polar = np.clip(polar, base, np.pi - base)
        unwound = np.arccos(np.clip(np.cos(polar) / np.cos(base), -1, 1)) / np.sin(base)
        return unwound - np.arccos(np.clip(np.tan(base) / np.tan(polar), -1, 1))

    @cached_property
    def unknowns(self) -> dict[str, Unknown]:
        (points, normals), blank = np.swapaxes([flank.surface(*MIDDLE)[:2] for flank in self.flanks], 0, 1), self.blank
        rays = points - [0, 0, blank.cone.apex]
        bases = np.arcsin(np.minimum(np.abs(cross(points, normals)[:, 2]) / np.sqrt(dot(rays, rays)), 0.999))
        starts = [
            flank.angles(*MIDDLE)[0] + flank.facing * self._rolled(base, 0.0, point)
            for flank, base, point in zip(self.flanks, bases, points, strict=True)
        ]
        octoid = 0.003 * blank.module / float(abs(plan(points[0])))
        return self._crown() | {
            "base_angle": Unknown(self._shared(bases), 0.05),
            "angle": Unknown(tuple(starts), 0.1),
            "apex": Unknown(0.0, blank.module),
            "square": Unknown(0.0, octoid),
            "cube": Unknown(0.0, octoid),
        }

    def _angles(self, values: Values, facing: Facing, points: Array) -> Array:
        cone = self.blank.cone
        height = cone.height(points) / cone.section(points) * self.blank.heel / self.blank.module
        rolled = self._rolled(values["base_angle"], values["apex"], points)
        return values["angle"] - facing * (rolled + values["square"] * height**2 + values["cube"] * height**3)


@dataclass(frozen=True, eq=False)
class Smooth(_Explicit):
    """Any surface that bends only gently, for flanks that no tool explains."""

    name = "smooth"

    @cached_property
    def unknowns(self) -> dict[str, Unknown]:
        v, up = (grid.ravel() for grid in np.meshgrid(np.linspace(0.05, 0.95, 9), np.linspace(0.35, 0.85, 7)))
        angles = np.transpose([flank.angles(v, up)[0] for flank in self.flanks])
        starts = np.linalg.lstsq(basis(v, up, _FREE_ORDER), angles)[0]
        spreads = 0.1 * 0.3 ** orders(_FREE_ORDER)
        return {f"term {i}": Unknown(tuple(start), spreads[i]) for i, start in enumerate(starts)}

    def _angles(self, values: Values, facing: Facing, points: Array) -> Array:
        return basis(*places(self.blank, points), _FREE_ORDER) @ list(values.values())


def is_straight(flanks: Sequence[FittedFlank]) -> bool:
    """Whether the middle of a bevel's slot runs to the axis."""
    angles = np.mean([flank.angles(np.linspace(0.1, 0.9, 9), MIDDLE[1])[0] for flank in flanks], axis=0)
    blank = flanks[0].blank
    return bool(np.ptp(angles) * blank.cone.meridian(blank.section(0.5), 0.0)[0] < _STRAIGHT * blank.module)

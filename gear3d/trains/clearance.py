"""The clearance between the parts of a set, through the whole of its motion.

Each part lies within some volumes of revolution, its `envelope`. All that matters of such a volume is where its axis
is. Most axes stand still. One that orbits, as a planet's or a pin's does, is at the end of a chain of arms, each of
which turns at a steady speed. Between parallel axes those arms give the least and the greatest distance.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from gear3d.checks.swept import Revolved, gap_between, gap_on_parallel_axes
from gear3d.kinematics.se3 import inverse, translation
from gear3d.numerics import TAU, Array, plan
from gear3d.tolerances import LIMIT, ROUNDING, SAME_POINT
from gear3d.trains.train import Train

_STEPS_PER_TURN = 180  # where an axis orbits that is not parallel to the other
_DECIMALS = 7  # to which two speeds agree, or two situations that are measured as one


class Clearance(NamedTuple):
    """The least gap between two instances, in mm. It is negative where they overlap."""

    gap: float
    between: tuple[str, str]


class _Link(NamedTuple):
    """A joint that turns, on the way from the ground to an instance."""

    pose: Array  # on the ground at t = 0; shape (4, 4)
    speed: float


@dataclass(frozen=True, eq=False)
class _Placed:
    """One volume of one instance, or the metal round one of its holes."""

    instance: str
    volume: Revolved
    seat: Array  # in the instance's frame; shape (4, 4)
    pose: Array  # on the ground at t = 0; shape (4, 4)
    arms: dict[float, Array] | None  # each vector (3,) by its speed; None if the axis does not keep its direction
    round_holes: list["_Placed"]

    @property
    def stands_still(self) -> bool:
        return self.arms is not None and list(self.arms) == [0.0]


def _links(train: Train, name: str | None) -> list[_Link]:
    """List the joints that turn an instance, from the ground up. Each has a steady speed, and none slides."""
    if name is None:
        return []
    joint = train.joints[name]
    links = _links(train, joint.carrier)
    if joint.turn is None:
        return links
    speed = float(np.diff(joint.turn(np.array([0.0, 1.0])))[0])
    return [*links, _Link(train.joint_pose(name, np.zeros(())), speed)]


def _arms(links: list[_Link], pose: Array) -> dict[float, Array] | None:
    """Return the vectors (3,) that lead from the ground's origin to that of a pose, by their speeds about its Z."""
    axis = pose[:3, 2]
    arms: dict[float, Array] = defaultdict(lambda: np.zeros(3))
    start = np.zeros(3)
    speed = 0.0
    for link in links:
        cosine = float(link.pose[:3, 2] @ axis)
        if abs(cosine) < 1 - ROUNDING:
            return None
        arms[round(speed, _DECIMALS)] += link.pose[:3, 3] - start
        start = link.pose[:3, 3]
        speed += link.speed * round(cosine)
    arms[round(speed, _DECIMALS)] += pose[:3, 3] - start
    across = {speed: arm - axis * (arm @ axis) for speed, arm in arms.items()}
    return {speed: arm for speed, arm in across.items() if not speed or arm @ arm > SAME_POINT**2}


def _placed(train: Train, name: str) -> list[_Placed]:
    links = _links(train, name)
    on_ground = train.joint_pose(name, np.zeros(()))

    def place(volume: Revolved, seat: Array) -> _Placed:
        round_holes = [
            place(volume.round_hole(radius), seat @ translation(centre.real, centre.imag))
            for centre, radius in volume.holes
        ]
        pose = on_ground @ seat
        return _Placed(name, volume, seat, pose, _arms(links, pose), round_holes)

    return [place(volume, volume.pose) for volume in train.instances[name].envelope]


def _distances(first: dict[float, Array], second: dict[float, Array], sense: int) -> tuple[float, float]:
    """Return the least and the greatest distance between the ends of two chains of arms.

    It is exact for two speeds, and errs on the safe side for more. `sense` is -1 if the axes point opposite ways.
    """
    arms = dict(first)
    for speed, arm in second.items():
        arms[sense * speed] = arms.get(sense * speed, 0.0) - arm
    lengths = [float(arm @ arm) ** 0.5 for arm in arms.values()]
    return max(2 * max(lengths) - sum(lengths), 0.0), sum(lengths)


def _situation(motion: Array) -> list[float]:
    """Return what tells where one axis is from another, however both volumes are turned."""
    origin = complex(*motion[:2, 3])
    bearing = origin * complex(*motion[:2, 2]).conjugate()
    return [motion[2, 3], motion[2, 2], abs(origin), bearing.real, abs(bearing.imag)]


@dataclass
class _Gauge:
    """Measures gaps. Like volumes in like situations, as all the planets are, are measured once."""

    train: Train
    measured: dict[Hashable, float] = field(default_factory=dict)

    def gap(self, first: _Placed, second: _Placed, enough: float) -> float:
        """Return the least gap between two volumes. One may pass through a hole in the other."""
        gap = self._solid_gap(first, second, enough)
        if gap > LIMIT:
            return gap
        through_holes = [(hole, second) for hole in first.round_holes] + [(hole, first) for hole in second.round_holes]
        return max([gap, *(self._solid_gap(*both, enough) for both in through_holes if self._may_pass(*both))])

    @staticmethod
    def _may_pass(round_hole: _Placed, other: _Placed) -> bool:
        """Tell whether a volume's axis lies in a hole, at t = 0."""
        motion = inverse(round_hole.pose) @ other.pose
        return abs(motion[2, 2]) > 1 - ROUNDING and abs(plan(motion[:3, 3])) < round_hole.volume.section.real.min()

    def _solid_gap(self, first: _Placed, second: _Placed, enough: float) -> float:
        volumes = first.volume, second.volume
        axis = first.pose[:3, 2]
        cosine = float(axis @ second.pose[:3, 2])
        if first.arms is None or second.arms is None or abs(cosine) < 1 - ROUNDING:
            return min(
                self._once(volumes, _situation(motion), gap_between, *volumes, motion, enough)
                for motion in self._motions(first, second)
            )
        apart = _distances(first.arms, second.arms, round(cosine))
        rise = float(axis @ (second.pose[:3, 3] - first.pose[:3, 3]))
        upright = second.volume if cosine > 0 else second.volume.turned_over()
        return self._once(volumes, [*apart, rise, cosine], gap_on_parallel_axes, first.volume, upright, apart, rise)

    def _motions(self, first: _Placed, second: _Placed) -> Array:
        """Return the second's poses (n, 4, 4) in the first's frame, through a whole turn of each joint."""
        if first.stands_still and second.stands_still:
            return (inverse(first.pose) @ second.pose)[None]
        speeds = {link.speed for one in (first, second) for link in _links(self.train, one.instance)}
        times = np.outer([TAU / speed for speed in speeds] or [0], np.arange(_STEPS_PER_TURN) / _STEPS_PER_TURN).ravel()
        of_first, of_second = (self.train.joint_pose(one.instance, times) @ one.seat for one in (first, second))
        return inverse(of_first) @ of_second

    def _once(
        self, volumes: tuple[Revolved, Revolved], situation: list[float], measure: Callable[..., float], *given: object
    ) -> float:
        key = (*(volume.section.tobytes() for volume in volumes), *(round(float(x), _DECIMALS) for x in situation))
        if key not in self.measured:
            self.measured[key] = measure(*given)
        return self.measured[key]


def _is_at(placed: _Placed, seat: Array) -> bool:
    """Tell whether a volume has the axis and the origin of a seat (4, 4). An idler's teeth may be turned on it."""
    return np.allclose(placed.seat[:, 2:], seat[:, 2:])


def _in_mesh(train: Train, placed: dict[str, list[_Placed]]) -> Iterator[frozenset[_Placed]]:
    """Yield each two volumes that hold the gears of a mesh. The proof of their pair has dealt with them."""
    for mesh in train.meshes:
        holders = [
            [one for one in placed[name] if one.volume.teeth == gear.surface.repeats and _is_at(one, seat)]
            for name, gear, seat in zip(mesh.between, mesh.gears, mesh.seats, strict=True)
        ]
        holders[-1] += [one for name in mesh.loose_teeth for one in placed[name]]
        yield from map(frozenset, product(*holders))


def least_clearance(train: Train) -> Clearance | None:
    """Find the two instances that come nearest, or that overlap most. None if there are only gears in mesh.

    Parts that are fixed together may touch, so they count only if they overlap.
    """
    placed = {name: _placed(train, name) for name in train.instances}
    in_mesh = set(_in_mesh(train, placed))
    gauge = _Gauge(train)
    least = None
    for between in combinations(placed, 2):
        for first, second in product(*(placed[name] for name in between)):
            if frozenset((first, second)) in in_mesh:
                continue
            enough = least.gap if least else np.inf
            gap = gauge.gap(first, second, enough)
            if gap < enough - SAME_POINT and (gap < -LIMIT or not _are_fixed_together(train, between)):
                least = Clearance(gap, between)
    return least


def _are_fixed_together(train: Train, between: tuple[str, str]) -> bool:
    first, second = (train.joint_pose(name, np.array([0.0, 1.0])) for name in between)
    before, after = inverse(first) @ second
    return np.allclose(before, after, rtol=0, atol=ROUNDING)

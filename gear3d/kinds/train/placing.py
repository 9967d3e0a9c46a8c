"""Places a train's stages, one after the other, each clear of those before it. The input's axis is Z.

A *heading* is a complex number in the plane of a gear: the way from its axis to its mate.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from gear3d.checks.swept import Revolved, gap_between
from gear3d.designs.table import changed
from gear3d.designs.train import PairStage
from gear3d.errors import Collision
from gear3d.kinds.compounding import seat_on
from gear3d.kinds.set_kind import ProvedPair
from gear3d.kinematics.se3 import UPSIDE_DOWN, about_z, inverse, transform, translation
from gear3d.names import GEAR, PINION, PairMember, Role
from gear3d.numerics import Array, plan
from gear3d.tolerances import LIMIT
from gear3d.trains.toothed_part import ToothedPart

SIDES = {"front": 1, "back": -1}
_RUNNING_CLEARANCE = 0.5  # modules, that a default leaves between parts
_GAPS = 5  # that are tried, from the least to one that passes all of the stage before
_SPREADS = (0.1, 0.25, 0.5, 1.0, 2.0)  # of the radii of a stage's gears: what an earlier gap may gain, to let it clear
_TURNS = [turn * sense for turn in range(15, 181, 15) for sense in (1, -1)][:-1]  # degrees, from the direction wanted


class Stand(NamedTuple):
    """Where a stage stands on the gear before: its keys of the same names."""

    direction: float
    side: str | None = None
    gap: float | None = None


class Placed(NamedTuple):
    """A stage in its place."""

    pair: ProvedPair
    stand: Stand
    seat: Array  # its pinion's frame (4, 4) in that of the gear before
    frames: tuple[Array, Array]  # of its pinion and its gear, on the ground; each (4, 4)


class _Nearest(NamedTuple):
    gap: float
    between: tuple[str, str]


def _enough(pair: ProvedPair) -> float:
    return _RUNNING_CLEARANCE * pair.gears[PINION].module


def _rounded(gap: float) -> float:
    return float(f"{gap:.3g}")


def _is_cone(gear: ToothedPart) -> bool:
    return "mounting_distance" in gear.figures and "tip_diameter" not in gear.figures


def _heading(pair: ProvedPair, member: PairMember) -> complex:
    """Return a member's heading as its pair stands: to the middle of the mate's teeth, or of a bevel mate's back."""
    mate = pair.gears[member.other]
    z = -mate.lift if _is_cone(mate) else mate.surface.poles[0, [0, -1], 2].mean()
    motion = inverse(pair.frames[member]) @ pair.frames[member.other]
    return complex(plan(transform(motion, np.array([0.0, 0.0, z]))))


def _tooth_angle(gear: ToothedPart) -> float:
    """Return the angle about Z of the middle of a tooth's tip, in mid-face."""
    lands = np.flatnonzero(gear.surface.has_role(Role.TOP_LAND))
    ends = gear.surface.grid(np.array([lands[0], lands[-1] + 1.0]), np.array([0.5]))
    return float(np.angle(plan(ends).sum()))


def _reach(gear: ToothedPart, pose: Array, teeth_only: bool = False) -> float:
    """Return the greatest z that a turning gear reaches, in a frame where it has a pose (4, 4)."""
    poles = gear.surface.poles.reshape(-1, 3)
    places = np.abs(plan(poles)) + 1j * poles[:, 2] if teeth_only else gear.envelope[0].section
    return float(pose[2, 3] + (places.imag * pose[2, 2] + places.real * np.hypot(*pose[2, :2])).max())


@dataclass
class Placer:
    """Keeps the stages that have been placed."""

    placed: list[Placed] = field(default_factory=list)
    stages: list[PairStage] = field(default_factory=list)  # their keys

    def add(self, stage: PairStage, pair: ProvedPair) -> None:
        """Place the next stage, or refuse it with a direction that clears."""
        best, nearest = self._best(stage, pair)
        self.stages.append(stage)
        if nearest.gap < _enough(pair) and (placed := self._spread(pair)):
            self.placed = placed
        elif nearest.gap < -LIMIT:
            raise self._collision(stage, pair, nearest)
        else:
            self.placed.append(best)

    def _spread(self, pair: ProvedPair) -> list[Placed] | None:
        """Lengthen a gap that an earlier stage left open, so that the last stage clears. Return all the stages."""
        pairs = [*(one.pair for one in self.placed), pair]
        reach = sum(gear.envelope[0].section.real.max() for gear in pair.gears)
        for number, share in product(reversed(range(len(self.placed))), _SPREADS):
            stand = self.placed[number].stand
            if self.stages[number].gap or not stand.gap:
                continue
            longer = changed(self.stages[number], **stand._replace(gap=_rounded(stand.gap + share * reach))._asdict())
            trial = Placer(self.placed[:number])
            for stage, own in zip([longer, *self.stages[number + 1 :]], pairs[number:], strict=True):
                best, nearest = trial._best(stage, own)
                if nearest.gap < _enough(own):
                    break
                trial.placed.append(best)
            else:
                return trial.placed
        return None

    def _at(self, pair: ProvedPair, stand: Stand) -> Placed:
        pinion = pair.gears[PINION]
        ground = translation(z=pinion.lift)
        onward = 1 + 0j
        seat = np.eye(4)
        if self.placed:
            before = self.placed[-1]
            ground = before.frames[GEAR]
            onward = -_heading(before.pair, GEAR)
            if stand.side and stand.gap:
                side = SIDES[stand.side]
                seat = seat_on(before.pair.gears[GEAR], pinion, stand.gap, side, flipped=side < 0)
            else:  # an idler is cut as a gear and as a pinion, whose teeth may lie half a pitch apart
                seat = about_z(_tooth_angle(before.pair.gears[GEAR]) - _tooth_angle(pinion))
        heading = _heading(pair, PINION)
        as_seated = complex(*seat[:2, :2] @ [heading.real, heading.imag])
        swing = about_z(np.angle(onward / as_seated) + np.radians(stand.direction))
        gear_frame = ground @ swing @ seat @ inverse(pair.frames[PINION]) @ pair.frames[GEAR]
        return Placed(pair, stand, seat, (ground @ seat, gear_frame))

    def _gaps(self, pair: ProvedPair, side: str) -> list[float]:
        """List the gaps to try: from a module, to one at which this stage's gear has passed the stage before."""
        before = self.placed[-1]
        least = _rounded(max(before.pair.gears[GEAR].module, pair.gears[PINION].module))
        outward = np.diag([1.0, SIDES[side], SIDES[side], 1.0]) @ inverse(before.frames[GEAR])
        passed = max(
            _reach(gear, outward @ frame, teeth_only=member is PINION)
            for member, gear, frame in zip(PairMember, before.pair.gears, before.frames, strict=True)
        )
        gear_frame = self._at(pair, Stand(0.0, side, least)).frames[GEAR]
        begins = -_reach(pair.gears[GEAR], UPSIDE_DOWN @ outward @ gear_frame)
        gaps = np.linspace(least, least + max(passed + least - begins, 0.0), _GAPS)
        return list(dict.fromkeys(map(_rounded, gaps)))

    def _stands(self, stage: PairStage, pair: ProvedPair) -> Iterator[Stand]:
        """Yield the stands that a stage's keys leave open, the most usual first."""
        on_shaft: list[tuple[str | None, float | None]] = [(None, None)]
        if stage.joint in ("compound", "shaft"):
            sides = list(SIDES)[:: -1 if _is_cone(self.placed[-1].pair.gears[GEAR]) else 1]
            sides = [stage.side] if stage.side else sides
            on_shaft = [(side, gap) for side in sides for gap in ([stage.gap] if stage.gap else self._gaps(pair, side))]
        for direction in [0, *_TURNS] if stage.direction is None else [stage.direction]:
            yield from (Stand(float(direction), side, gap) for side, gap in on_shaft)

    def _best(self, stage: PairStage, pair: ProvedPair) -> tuple[Placed, _Nearest]:
        """Take the first stand that leaves a running clearance; or else the one that comes nearest to that."""
        enough = _enough(pair)
        tried = []
        for stand in self._stands(stage, pair):
            placed = self._at(pair, stand)
            tried.append((placed, self._nearest(placed, enough)))
            if tried[-1][1].gap >= enough:
                break
        return max(tried, key=lambda one: round(one[1].gap / LIMIT))

    def _nearest(self, new: Placed, enough: float) -> _Nearest:
        """Find the least gap, up to `enough`, between a stage and those before it. Its pinion's shaft counts too."""
        pinion, gear = new.pair.gears
        earlier = {
            part.name: (part.envelope[0], frame)
            for stage in self.placed
            for part, frame in zip(stage.pair.gears, stage.frames, strict=True)
        }
        holder = self.placed[-1].pair.gears[GEAR].name if self.placed else ""
        own = [(gear.name, gear.envelope[0], new.frames[GEAR], pinion.name)]  # each with the part that it may touch
        if new.stand.gap:
            back = -pinion.lift
            radius = pinion.envelope[0].section.real.max() / 2
            shaft = Revolved.from_cylinder(radius, back - new.stand.gap, back, np.eye(4))
            own += [(pinion.name, volume, new.frames[PINION], holder) for volume in (pinion.envelope[0], shaft)]
        nearest = _Nearest(enough, (holder, gear.name))
        for name, volume, frame, exempt in own:
            for other, (other_volume, other_frame) in earlier.items():
                if other != exempt:
                    gap = gap_between(other_volume, volume, inverse(other_frame) @ frame, nearest.gap)
                    nearest = min(nearest, _Nearest(gap, (other, name)), key=lambda one: one.gap)
        return nearest

    def _mending(self, stage: PairStage, pair: ProvedPair) -> dict[str, float | str]:
        """Find the direction nearest to a stage's own that clears; or else a side and a gap."""
        wanted = stage.direction or 0.0
        for turn in _TURNS if stage.direction is not None else ():
            direction = (round(wanted + turn) + 180) % 360 - 180.0
            if self._best(changed(stage, direction=direction), pair)[1].gap > 0:
                return {"direction": direction}
        best, nearest = self._best(changed(stage, side=None, gap=None), pair)
        keys = {"side": best.stand.side, "gap": best.stand.gap}
        return {name: value for name, value in keys.items() if value and nearest.gap > 0}

    def _collision(self, stage: PairStage, pair: ProvedPair, nearest: _Nearest) -> Collision:
        key = f"stage.{len(self.placed)}"
        first, second = nearest.between
        mending = {f"{key}.{name}": value for name, value in self._mending(stage, pair).items()}
        offered = " and ".join(f"{name} = {value}" for name, value in mending.items())
        collision = Collision(
            f"{key}: {first} and {second} collide, and run {-nearest.gap:.2f} mm into each other",
            f"They clear with {offered}"
            if mending
            else "Change the direction of an earlier stage, or a shaft's length",
            mending,
        )
        collision.between = nearest.between
        return collision

"""The flanks as they were when new, and what has gone from them since.

Wear only takes metal away. So a form is laid on the flanks from outside, to touch as much of them as it can.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gear3d.names import BACK, WALLS, Facing
from gear3d.numerics import Array, cross, lerp
from gear3d.scans.fitting import Fit
from gear3d.scans.forms import Conical, Form, InvoluteForm, Smooth, is_straight
from gear3d.scans.machined import Machined
from gear3d.scans.series import FittedFlank, basis, orders
from gear3d.tolerances import NUDGE, SCAN_BIAS, SCAN_RIDGE

_GRID = (16, 9)  # patches along and up a flank
_FOOT = 0.2  # of the depth: a form is followed at least so far down
_PINION = np.radians(30)  # a member on a narrower cone is one
_UP = np.linspace(-0.1, 1.3, 29)  # the shares of the depth at which a form is sampled
_SHARPEST = 0.02  # modules: a form that bends by more from one of those to the next has come to its base
_OVER_FILLET, _OVER_UNDERCUT = 0.04, 0.38  # of the depth
_FEW_TEETH = 30  # of the spur gear that stands for a bevel
_WORN = 0.002  # modules: a flank that lacks less is not called worn
_USUAL_WEAR = 0.035  # modules
_DEEPEST = 0.08  # modules: a form that a flank lacks more of is not its own
_LEAST_TOUCHED = 0.4  # of the patches
_COST_OF_UNKNOWN = 30.0  # so high, because each further one can also follow some of the wear
_MOST_COST, _FOR_DEPTH = 2.0, 0.03  # of a patch that is worn, and more for each error of its depth
_FOR_WHOLE_FLANK = 150.0  # the cost that a form is let off if it fits all of one: mostly only one side has driven


class Patches(NamedTuple):
    """The mean places (n, 3) of the points on a flank, a few hundred at most, and how uncertain (n,) each is."""

    points: Array
    errors: Array


def _patches(fit: Fit, lowest: float) -> Patches:
    """Above the fillet, and above the share `lowest` of the depth."""
    flank, cloud = fit.flank, fit.used
    if len(cloud) > 4 * _GRID[0] * _GRID[1]:
        cloud = cloud[cloud.up > max(cloud.up.min() + _OVER_FILLET, lowest)]
    column, row = (
        np.floor(n * 0.999 * (x - x.min()) / np.ptp(x)) for n, x in zip(_GRID, (cloud.v, cloud.up), strict=True)
    )
    _, own, counts = np.unique((column * _GRID[1] + row).astype(int), return_inverse=True, return_counts=True)
    v, up, off = (np.bincount(own, x) / counts for x in (cloud.v, cloud.up, flank.distance(cloud.points(flank.blank))))
    on, normals, _ = flank.surface(v, up)
    errors = np.hypot(fit.figures["residual_rms"] / np.sqrt(counts), SCAN_BIAS * flank.blank.module)
    return Patches(on + off[:, None] * normals, errors)


def _costs(proud: Array, patience: float) -> tuple[Array, Array]:
    """Of patches that stand out by so many of their errors (n,); and the weights (n,) that go with those costs."""
    size = np.abs(proud)
    worn = np.exp(-(proud**2) / (2 * patience))
    costs = np.where(proud > 0, 3 * np.hypot(3, proud) - 9, patience * (1 - worn) + _FOR_DEPTH * size)
    return costs, np.where(proud > 0, 3 / np.hypot(3, proud), worn + _FOR_DEPTH / np.maximum(size, 1))


def _is_noise(misses: Array) -> bool:
    """Of patches (n,), in their errors."""
    return bool(np.mean(misses**2) < 1.2 + 4 / np.sqrt(len(misses)))


@dataclass(frozen=True, eq=False)
class Laid:
    """A form on two flanks. `offsets` are those of its unknowns from their starts, in their spreads."""

    form: Form
    patches: Sequence[Patches]
    offsets: Array
    near: Sequence[Array | None] = (None, None)  # about when the tool passes the patches

    @classmethod
    def at_start(cls, form: Form, patches: Sequence[Patches]) -> "Laid":
        return cls(form, patches, np.zeros(sum(np.size(unknown.start) for unknown in form.unknowns.values())))

    @cached_property
    def _columns(self) -> dict[str, tuple[int, int]]:
        """For each unknown, its place among the offsets on each flank."""
        ends = np.cumsum([np.size(unknown.start) for unknown in self.form.unknowns.values()])
        unknowns = zip(self.form.unknowns.items(), ends, strict=True)
        return {name: (end - np.size(unknown.start), end - 1) for (name, unknown), end in unknowns}

    def values(self, facing: Facing) -> dict[str, float]:
        own = WALLS.index(facing)
        return {
            name: float(np.broadcast_to(start, 2)[own] + spread * self.offsets[self._columns[name][own]])
            for name, (start, spread) in self.form.unknowns.items()
        }

    @cached_property
    def times(self) -> list[Array | None]:
        each = zip(WALLS, self.patches, self.near, strict=True)
        return [self.form.times(self.values(facing), facing, own.points, near) for facing, own, near in each]

    @cached_property
    def proud(self) -> list[Array]:
        """How far the patches of each flank stand out of the form."""
        each = zip(WALLS, self.patches, self.times, strict=True)
        return [self.form.proud(self.values(facing), facing, own.points, times) for facing, own, times in each]

    @cached_property
    def errors(self) -> Array:
        return np.concatenate([own.errors for own in self.patches])

    @cached_property
    def misses(self) -> Array:
        """The same, of both flanks, in their errors."""
        return np.concatenate(self.proud) / self.errors

    @cached_property
    def slopes(self) -> Array:
        """Of those by the offsets, (patch, offset). The times are those of least distance, so they may be held."""
        found = []
        for i, (facing, own) in enumerate(zip(WALLS, self.patches, strict=True)):
            values, rows = self.values(facing), np.zeros((len(own.points), len(self.offsets)))
            for name, (_, spread) in self.form.unknowns.items():
                moved = values | {name: values[name] + NUDGE * spread}
                rows[:, self._columns[name][i]] = (
                    self.form.proud(moved, facing, own.points, self.times[i]) - self.proud[i]
                )
            found.append(rows / NUDGE)
        return np.vstack(found) / self.errors[:, None]

    def moved(self, step: Array) -> "Laid":
        return Laid(self.form, self.patches, self.offsets + step, self.times)

    def step(self, weights: Array, damping: float = 0.0) -> Array:
        weighted = self.slopes.T * weights
        stiffness = weighted @ self.slopes + (1 + damping) * np.eye(len(self.offsets))
        return -np.linalg.solve(stiffness, weighted @ self.misses + self.offsets)

    @property
    def squares(self) -> float:
        return float(self.misses @ self.misses + self.offsets @ self.offsets)

    @property
    def cost(self) -> float:
        own = _costs(self.misses, _MOST_COST)[0].sum() + self.offsets @ self.offsets / 2
        whole = any(_is_noise(proud / each.errors) for proud, each in zip(self.proud, self.patches, strict=True))
        more = _COST_OF_UNKNOWN * len(self.offsets) - (_FOR_WHOLE_FLANK if whole else 0.0)
        return float(own + more * len(self.errors) / (2 * np.prod(_GRID)))

    @property
    def fits(self) -> bool:
        """Whether it explains all of both flanks."""
        return _is_noise(self.misses)

    def error(self, name: str) -> float:
        """The standard deviation of an unknown that both flanks share."""
        stiffness = self.slopes.T * _costs(self.misses, _MOST_COST)[1] @ self.slopes + np.eye(len(self.offsets))
        column = self._columns[name][0]
        return self.form.unknowns[name].spread * float(np.sqrt(np.linalg.inv(stiffness)[column, column]))


def _nearest(laid: Laid) -> Laid:
    """By least squares."""
    weights, damping = np.ones(len(laid.errors)), 0.0
    for _ in range(14):
        if not np.isfinite(laid.slopes).all():
            break
        trial = laid.moved(laid.step(weights, damping))
        if not trial.squares < 3 * laid.squares:  # a step along a curved valley may first climb its side
            damping = max(30 * damping, laid.squares)
            continue
        laid, gain, damping = trial, abs(1 - trial.squares / laid.squares), damping / 30
        if gain < 0.01:
            break
    return laid


def _from_outside(laid: Laid) -> Laid:
    """Patches that lie deep count for less and less."""
    for start in (np.max(laid.misses**2), 8 * _MOST_COST, *[_MOST_COST] * 3):
        if not np.isfinite(laid.slopes).all():
            break
        step = np.zeros(len(laid.offsets))
        for patience in np.append(np.geomspace(max(start, _MOST_COST), _MOST_COST, 30), [_MOST_COST] * 10):
            step = laid.step(_costs(laid.misses + laid.slopes @ step, patience)[1])
        laid, moved = laid.moved(step), np.abs(laid.slopes @ step).max()
        if moved < 1:
            break
    return laid


def _forms_of(flanks: Sequence[FittedFlank], teeth: int) -> tuple[list[Form], list[Form]]:
    """The usual ones that a tool leaves, the simplest first; and those with more unknowns."""
    if flanks[0].blank.cone.angle == 0 or is_straight(flanks):
        form = InvoluteForm if flanks[0].blank.cone.angle == 0 else Conical
        return [form(flanks, False, True), form(flanks, True, True)], [form(flanks), form(flanks, True)]
    ways = ((False, "one"), (False, "alike"), (True, "one"), (True, "alike"), (False, "two"))
    plain = [Machined(flanks, teeth, formed, *way) for way in ways for formed in (False, True)]
    curved = [replace(form, curved_blades=True) for form in plain if form.set_ups != "alike"]
    return [*plain[:-2]], [*plain[-2:], *curved]


def _explains(laid: Laid, module: float) -> bool:
    """Whether a form leaves these flanks, but for what they lack."""
    proud, slack = np.concatenate(laid.proud), 3 * laid.errors + _WORN * module / 2
    touches = np.mean(np.abs(proud) < slack) > _LEAST_TOUCHED and np.mean(proud > slack) < 0.03
    return bool(touches and proud.min() > -_DEEPEST * module and laid.values(BACK).get("crowning", 0.0) >= 0)


def _best_tool(flanks: list[FittedFlank], patches: list[Patches], teeth: int) -> Laid | None:
    """Further unknowns would follow broad wear, so they are tried only where the usual forms leave too much."""
    usual, further = _forms_of(flanks, teeth)
    best = _best_of(usual, flanks, patches, None)
    if best and (best.fits or min(proud.min() for proud in best.proud) > -_USUAL_WEAR * flanks[0].blank.module):
        return best
    return _best_of(further, flanks, patches, best)


def _with_whole_groups(laid: Laid, form: Machined) -> Laid:
    """A hob's groups of blades were an unknown like any other."""
    whole = replace(form, fixed={"blade_groups": max(round(laid.values(BACK)["blade_groups"]), 1)})
    names = [name for name, unknown in form.unknowns.items() for _ in range(np.size(unknown.start))]
    laid = _nearest(Laid(whole, laid.patches, np.delete(laid.offsets, names.index("blade_groups"))))
    return laid if laid.fits else _from_outside(laid)


def _best_of(forms: list[Form], flanks: list[FittedFlank], patches: list[Patches], best: Laid | None) -> Laid | None:
    least_squares = np.inf
    for form in forms:
        laid = _nearest(Laid.at_start(form, patches))
        if not laid.squares < 10 * least_squares:
            continue
        least_squares = min(least_squares, laid.squares)
        laid = laid if laid.fits else _from_outside(laid)
        # A pinion is seldom cut by an upright cutter with plain roll, and what that leaves over is no wear.
        is_plain = not isinstance(form, Machined) or flanks[0].blank.cone.angle > _PINION
        if not ((laid.fits or is_plain) and _explains(laid, flanks[0].blank.module)):
            continue
        if isinstance(form, Machined) and form.hobbed:
            laid = _with_whole_groups(laid, form)
        if laid.fits:
            return laid
        if laid.cost < (best.cost if best else np.inf):
            best = laid
    return best


def _straight_on(proud: Array, foot: float, module: float) -> Array:
    """A form's profiles (up, section) in mm, with each going straight on down from its base, or else from a `foot`.

    There a real flank gives way to its fillet, and the form may turn back on itself.
    """
    proud, followed = proud.copy(), np.ones(proud.shape[1], bool)
    for row in np.flatnonzero(_UP < 0.42)[::-1]:
        straight = 2 * proud[row + 1] - proud[row + 2]
        followed &= (
            (np.abs(proud[row] - straight) < _SHARPEST * module) & (proud[row] > proud[row + 1]) & (_UP[row] >= foot)
        )
        proud[row] = np.where(followed, proud[row], straight)
    return proud


def _as_series(laid: Laid, fit: Fit) -> FittedFlank:
    """The form's own flank, on past the points on every side."""
    flank, blank, facing = fit.flank, fit.flank.blank, Facing(fit.flank.facing)
    v, up = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.2, 1.2, 17), _UP))
    within = np.clip(v, 0.1, 0.9), np.clip(up, 0.35, 0.85)
    angle, by_v, by_up = flank.angles(*within)
    angles, levers = angle + by_v * (v - within[0]) + by_up * (up - within[1]), cross(*flank.surface(*within)[:2])[:, 2]
    values, times = laid.values(facing), None
    for _ in range(7):
        points = blank.cone.point(angles, blank.section(v), lerp(blank.root(v), blank.tip(v), up))
        times = laid.form.times(values, facing, points, times)
        proud = laid.form.proud(values, facing, points, times)
        angles = angles - np.nan_to_num(proud, posinf=0.0, neginf=0.0) / levers
    found = np.where(np.abs(proud) < 10 * SCAN_BIAS * blank.module, angles, np.nan).reshape(len(_UP), -1)
    found = _straight_on(found * levers.reshape(found.shape)[0], min(fit.used.up.min(), _FOOT), blank.module)
    found /= levers.reshape(found.shape)[0]
    weights = np.where(up < fit.used.up.min() - 0.03, 0.02, np.where((np.abs(v - 0.5) > 0.55) | (up > 1.1), 0.3, 1.0))
    weights, angles = np.where(np.isfinite(found.ravel()), weights, 0.0), np.nan_to_num(found.ravel())
    rows = basis(v, up) * weights[:, None]
    ridge = np.diag(len(v) * SCAN_RIDGE * 2.0 ** orders(9))
    left = (angles - angle[0]) * weights
    return replace(flank, terms=np.linalg.solve(rows.T @ rows + ridge, left @ rows)).turned(angle[0])


@dataclass(frozen=True, eq=False)
class Wear:
    laid: Laid
    unworn: list[FittedFlank]

    def depth(self, facing: Facing) -> float:
        """The most that a flank lacks; 0 if noise would explain it."""
        own = WALLS.index(facing)
        proud, errors = self.laid.proud[own], self.laid.patches[own].errors
        worn = proud < -3 * errors - _WORN * self.unworn[0].blank.module
        return float(-np.sort(proud[worn])[:2].mean()) if worn.sum() > 2 else 0.0

    def worn_share(self, facing: Facing) -> float:
        """Of a flank's patches."""
        own = WALLS.index(facing)
        return float(np.mean(self.laid.proud[own] < -3 * self.laid.patches[own].errors))

    @property
    def explained(self) -> bool:
        """Whether a tool leaves these flanks, but for what they lack."""
        return not isinstance(self.laid.form, Smooth)

    def map(self, facing: Facing) -> dict[str, list[float]]:
        """Where the patches are, and how far each stands out of the unworn flank."""
        own, blank = WALLS.index(facing), self.unworn[0].blank
        points = self.laid.patches[own].points
        found = (blank.across(points) * blank.width, blank.cone.height(points), self.laid.proud[own])
        return {name: np.round(x, 5).tolist() for name, x in zip(("along", "height", "departure"), found, strict=True)}


def wear_of(fits: Sequence[Fit], teeth: int) -> Wear:
    """Of the two flanks of a slot, counterclockwise."""
    with np.errstate(all="ignore"):
        flanks, angle = [fit.flank for fit in fits], fits[0].flank.blank.cone.angle
        # A few curved teeth may be undercut well before they stand upright, and that is no wear.
        may_be_undercut = angle > 0 and teeth < _FEW_TEETH * np.cos(angle) and not is_straight(flanks)
        patches = [_patches(fit, _OVER_UNDERCUT if may_be_undercut else 0.0) for fit in fits]
        laid = _best_tool(flanks, patches, teeth) or _from_outside(_nearest(Laid.at_start(Smooth(flanks), patches)))
        return Wear(laid, [_as_series(laid, fit) for fit in fits])

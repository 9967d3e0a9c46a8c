"""Finds the teeth for a ratio: the fewest that give it closely, with no undercut.

The stages are chosen one after the other. Only the likeliest beginnings are followed up. Few of those can end in an
exact ratio, so a second search takes only teeth that have factors in common with it, or with each other.
"""

from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

import numpy as np

from gear3d.designs.train import MOST_STAGES, CylindricalStage, GearTrain, PairStage, is_internal, stages_of
from gear3d.errors import AtLeast, Refusal, Unsound
from gear3d.kinds.stacks import USUAL_EDGE, stretch_of
from gear3d.kinds.train.coaxial import takes_distance
from gear3d.numerics import Array
from gear3d.tolerances import ROUNDING

_FEWEST_TEETH = 12
_FEWEST_ON_BEVEL = 16  # its default shift then keeps it from undercut
_PINIONS = 15  # counts that are tried, from the fewest up; for an exact ratio, all are
_MOST_RATIO = 10  # of one stage
_RING_SPARE_TEETH = 16  # over its pinion, so that their tips clear
_MOST_SPREAD = 0.5  # modules, by which profile shift may part the axes of a coaxial stage
_FOLLOWED = 400
_CHOICES = 6
_COST_OF_MISS = 30  # so that 1 % off the ratio counts as much as 30 % more teeth
_COST_OF_INEXACT = 0.3  # so that an exact ratio wins with up to 35 % more teeth
_COST_OF_TOO_FAR = 100
_SMALL_PRIMES = 2 * 3 * 5 * 7
_COST_OF_LATER = 0.01  # of a tooth, for each stage before it: later stages bear more, and so take less of the ratio


class Choice(NamedTuple):
    """The teeth of all stages."""

    teeth: list[list[int]]
    ratio: float  # without its sign

    def as_json(self, sign: int) -> dict[str, Any]:
        return {"teeth": self.teeth, "ratio": float(f"{sign * self.ratio:.12g}")}


def _fewest_teeth(stage: PairStage) -> int:
    """Count the fewest teeth that the stage's rack cuts with no undercut, and no shift."""
    if not isinstance(stage, CylindricalStage):
        return _FEWEST_ON_BEVEL
    profile = stage.profile
    normal_angle = np.radians(profile.pressure_angle or 20.0)
    stretch = stretch_of(stage)
    clearance = 0.25 if profile.clearance_factor is None else profile.clearance_factor
    edge = USUAL_EDGE if profile.edge_radius is None else profile.edge_radius / (stage.module or 1.0)
    straight_depth = (profile.addendum_factor or 1.0) + max(clearance - edge * (1 - np.sin(normal_angle)), 0.0)
    limit = 2 * straight_depth / stretch / np.sin(np.arctan(np.tan(normal_angle) * stretch)) ** 2
    return max(int(np.ceil(limit)), _FEWEST_TEETH)


def _options(stage: PairStage, speeds_up: bool, for_exact: bool) -> Array:
    """List the teeth (option, 2) that a stage may have."""
    if stage.teeth:
        return np.array([stage.teeth])
    fewest = _fewest_teeth(stage)
    spare = _RING_SPARE_TEETH if is_internal(stage) else 0
    pinions = range(fewest, _MOST_RATIO * fewest if for_exact else fewest + _PINIONS)
    options = np.array([(few, many) for few in pinions for many in range(few + spare, _MOST_RATIO * fewest + 1)])
    return options[:, ::-1] if speeds_up and not spare else options


def _likely_exact(options: Array, ratio: float) -> Array:
    """Tell which teeth (option, 2) have no prime factors but small ones, and those of a ratio."""
    fraction = Fraction(ratio).limit_denominator()
    factors = _SMALL_PRIMES * fraction.numerator * fraction.denominator
    # A count has no other factors if it divides a high power of them.
    counts = [count for count in np.unique(options).tolist() if pow(factors, count, count) == 0]
    return np.isin(options[:, 0], counts) & np.isin(options[:, 1], counts)


def _distances(stage: PairStage, teeth: Array) -> Array:
    """Return a cylindrical stage's centre distances (...), in mm, for some teeth (..., 2) with no shift."""
    assert isinstance(stage, CylindricalStage)
    span = teeth[..., 1] + (-1 if stage.internal else 1) * teeth[..., 0]
    return span * (stage.module or 1.0) * stretch_of(stage) / 2


def _fits_distance(stage: PairStage, teeth: Array, distances: Array | float) -> Array:
    """Tell which teeth (option, 2) fill centre distances (..., 1) with a shift that only adds metal."""
    spread = (distances - _distances(stage, teeth)) / (stage.module or 1.0)
    return (spread > -ROUNDING) & (spread < (ROUNDING if is_internal(stage) else _MOST_SPREAD - ROUNDING))


class _Found(NamedTuple):
    teeth: Array  # shape (choice, stage, 2)
    misses: Array  # as shares of the ratio, shape (choice,)
    costs: Array  # shape (choice,)


def _searched(design: GearTrain, wanted: float, for_exact: bool) -> _Found:
    """Return the likeliest teeth. The search `for_exact` may find none."""
    stages = stages_of(design)
    given = [stage.teeth[1] / stage.teeth[0] if stage.teeth else 1.0 for stage in stages]
    chosen = np.zeros((1, 0, 2), int)
    counts = np.zeros(1)  # of the teeth found so far
    left = np.array([wanted / prod(given)])  # the ratio that the open stages must still give
    open_ratio = float(left[0])
    for number, stage in enumerate(stages):
        options = _options(stage, speeds_up=open_ratio < 1, for_exact=for_exact)
        is_open = stage.teeth is None
        if is_open and for_exact:
            options = options[_likely_exact(options, open_ratio)]
        next_counts = counts[:, None] + options.sum(axis=1) * (1 + _COST_OF_LATER * number) * is_open
        next_left = left[:, None] * (options[:, 0] / options[:, 1] if is_open else 1.0)
        if later := [_fewest_teeth(other) for other in stages[number + 1 :] if other.teeth is None]:
            each = np.maximum(next_left, 1 / next_left) ** (1 / len(later))
            costs = next_counts + sum(later) * (1 + each)
        else:
            misses = np.abs(1 / next_left - 1)
            costs = np.log1p(next_counts) + _COST_OF_MISS * misses + _COST_OF_INEXACT * (misses > ROUNDING)
            costs += _COST_OF_TOO_FAR * (misses > design.ratio_tolerance + ROUNDING)

        if is_open and (distance := dict(stage).get("centre_distance")):
            costs = np.where(_fits_distance(stage, options, distance), costs, np.inf)
        elif takes_distance(design, number) and (is_open or stages[number - 1].teeth is None):
            before = stages[number - 1]
            distances = dict(before).get("centre_distance") or _distances(before, chosen[:, -1:])
            costs = np.where(_fits_distance(stage, options, distances), costs, np.inf)

        flat = costs.ravel()
        kept = np.argpartition(flat, _FOLLOWED)[:_FOLLOWED] if flat.size > _FOLLOWED else np.arange(flat.size)
        kept = kept[np.lexsort((kept, flat[kept].round(9)))]
        rows, columns = np.unravel_index(kept[np.isfinite(flat[kept])], costs.shape)
        if not len(rows) and not for_exact:
            raise Refusal(f"stage.{number}: no teeth of its module fill its centre distance. Give its teeth")
        chosen = np.concatenate([chosen[rows], options[columns, None]], axis=1)
        counts = next_counts[rows, columns]
        left = next_left[rows, columns]
    return _Found(chosen, np.abs(1 / left - 1), costs[rows, columns])


def _out_of_reach(design: GearTrain, nearest: Array, miss: float) -> Unsound:
    """Make the refusal of a ratio that the `nearest` teeth (stage, 2) miss."""
    ratio = np.prod(nearest[:, 1] / nearest[:, 0])
    if all(stage.teeth for stage in stages_of(design)):
        return Unsound(
            f"ratio: the stages' teeth give {ratio:.6g}",
            "Remove it, or the teeth of a stage",
            {"ratio": float(np.copysign(ratio, design.ratio or 1))},
        )
    count = len(design.stage)
    cause = f"ratio: the nearest that {count} {'stage gives' if count == 1 else 'stages give'} is {ratio:.6g}"
    more = count + (2 if (design.ratio or 0) < 0 else 1)
    is_at_limit = (nearest.max(axis=1) > (_MOST_RATIO - 1) * nearest.min(axis=1)).any()
    if (is_at_limit or miss > 0.5) and more <= MOST_STAGES:
        return Unsound(cause, "Use more stages", {"stages": more})
    return Unsound(cause, "Allow more, with ratio_tolerance", {"ratio_tolerance": AtLeast(min(miss, 0.5))})


def choose_teeth(design: GearTrain) -> list[Choice]:
    """List the best teeth for a train's ratio, and then the next best. Stages that give their teeth keep them.

    >>> choose_teeth(GearTrain(ratio=16, stages=2, module=1))[0]
    Choice(teeth=[[18, 72], [18, 72]], ratio=16.0)
    """
    searches = [_searched(design, abs(design.ratio or 1.0), for_exact) for for_exact in (False, True)]
    found, misses, costs = map(np.concatenate, zip(*searches, strict=True))
    best_first = np.argsort(costs.round(9), kind="stable")
    found, misses = found[best_first], misses[best_first]
    choices: dict[Any, Choice] = {}
    for teeth in found[misses <= design.ratio_tolerance + ROUNDING].tolist():
        pinions, gears = zip(*teeth, strict=True)
        # The same gears in another order are no other choice.
        choices.setdefault((*sorted(pinions), *sorted(gears)), Choice(teeth, prod(gears) / prod(pinions)))
    if not choices:
        raise _out_of_reach(design, found[np.argmin(misses)], float(misses.min()))
    return list(choices.values())[:_CHOICES]

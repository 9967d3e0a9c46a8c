"""The law of a non-circular pair, from any of the ways that `[motion]` can give it. t is the pinion's angle."""

from math import gcd
from typing import NamedTuple

import numpy as np

from gear3d.designs.law import WIDEST_SECTOR, LawTable
from gear3d.designs.table import names_file
from gear3d.errors import AtMost, Refusal, Unsound, about
from gear3d.inputs.formula import Formula
from gear3d.kinds.noncircular.drawn_law import SmoothedCurve
from gear3d.kinds.noncircular.law_table import GivenLaw, read_law
from gear3d.kinds.noncircular.pitch_curve_law import Axes, ratio_of_ellipses, ratio_of_pitch_curve
from gear3d.kinematics.law import ConeLaw, Function, Law, smooth
from gear3d.names import GEAR, PINION
from gear3d.numerics import TAU
from gear3d.tolerances import LAW_CLOSES, NUDGE

_LEAST_STEP = 0.05  # of the ratio: less is more likely a slip in a law that should close
_CLOSING_SAMPLES = 97
_OFFERED_SWEEP = 0.8  # of the longest that would do, were the law even

# How far the law must hold beyond each end of its cycle, since the end teeth roll on.
_SECTOR_MARGIN = 4  # pitches
_STEP_MARGIN = 2  # pitches
_CLOSED_MARGIN = 0.03  # cycles


class _Cycle(NamedTuple):
    """The part of the pinion's turn after which the law repeats or ends, in radians."""

    length: float
    margin: float
    repeats: tuple[int, int]  # in a turn of the pinion and of the gear; 0 for sectors


def _formula_of_t(text: str | float, key: str) -> Function:
    formula = Formula(text, f"motion.{key}", "t")
    return lambda t: formula(t=t)


def tabulated(motion: LawTable, teeth: tuple[int, int], cycle: float, unit: float) -> GivenLaw:
    """Read and smooth what `motion.table` holds. `unit` is that of lengths which name none, in mm."""
    mean_ratio = None if motion.sweep else teeth[PINION] / teeth[GEAR]
    with about("motion.table"):
        return read_law(motion.table or "", cycle, mean_ratio, unit)


def _as_given(
    motion: LawTable,
    teeth: tuple[int, int],
    axes: Axes,
    cycle: float,
    span: tuple[float, float],
    unit: float,
    drawn: SmoothedCurve | None,
) -> GivenLaw:
    """Return the motion from whichever key gives it. It holds over a `span` of the pinion's angle."""
    distance = None if motion.centre_distance is None else _formula_of_t(motion.centre_distance, "centre_distance")
    if motion.table:
        table = tabulated(motion, teeth, cycle, unit)
        if table.centre_distance and axes.shaft_angle:
            raise Refusal("motion.table: crossing axes have no centre distance. Remove that column")
        if table.centre_distance and distance:
            raise Refusal("motion.centre_distance is in the table too. Give it once")
        return GivenLaw(table.gear_angle, distance or table.centre_distance)
    if motion.gear_angle:
        return GivenLaw(_formula_of_t(motion.gear_angle, "gear_angle"), distance)

    if motion.ratio is not None:
        ratio = smooth(_formula_of_t(motion.ratio, "ratio"), *span, "the law")
    elif motion.ellipse:
        ratio = smooth(ratio_of_ellipses(motion, teeth, axes), *span, "the law")
    else:
        radius = drawn.radius if drawn else _formula_of_t(motion.pitch_curve or "", "pitch_curve")
        mean_ratio = teeth[PINION] / teeth[GEAR]
        ratio, distance = ratio_of_pitch_curve(radius, bool(motion.sweep), mean_ratio, axes, cycle, span, distance)
    return GivenLaw(ratio.antiderivative(), distance)


def _has_step(motion: LawTable) -> bool:
    """Tell whether a formula ends the pinion's turn at another ratio than it began with."""
    if motion.sweep or motion.table or motion.ellipse or names_file(motion.pitch_curve):
        return False
    key = next(name for name in ("gear_angle", "ratio", "pitch_curve") if getattr(motion, name) is not None)
    formula = _formula_of_t(getattr(motion, key), key)
    ends = np.array([0.0, TAU])
    first, last = formula(ends + NUDGE) - formula(ends - NUDGE) if motion.gear_angle else formula(ends)
    return bool(abs(last - first) > _LEAST_STEP * abs(first))


def _cycle_of(motion: LawTable, teeth: tuple[int, int], has_step: bool) -> _Cycle:
    pinion_teeth, gear_teeth = teeth
    if motion.sweep:
        sweep = float(np.radians(motion.sweep))
        pitches = (pinion_teeth + gear_teeth - 3) / 2
        return _Cycle(sweep, sweep * _SECTOR_MARGIN / pitches, (0, 0))
    if has_step:
        return _Cycle(TAU, _STEP_MARGIN * TAU / pinion_teeth, (1, 1))
    teeth_per_cycle = gcd(pinion_teeth, gear_teeth)
    repeats = (pinion_teeth // teeth_per_cycle, gear_teeth // teeth_per_cycle)
    length = TAU / repeats[PINION]
    return _Cycle(length, _CLOSED_MARGIN * length, repeats)


def _require_closed(given: GivenLaw, cycle: _Cycle, teeth: tuple[int, int]) -> None:
    """Refuse a motion that does not repeat in each cycle."""
    t = np.linspace(0, cycle.length, _CLOSING_SAMPLES)
    due = TAU / cycle.repeats[GEAR]
    errors = given.gear_angle(t + cycle.length) - given.gear_angle(t) - due
    error = errors[np.argmax(np.abs(errors))]
    if abs(error) > LAW_CLOSES:
        raise Unsound(
            f"motion: the law does not close: it misses by {np.degrees(error):+.4f}°. With {teeth[PINION]} and "
            f"{teeth[GEAR]} teeth, every {np.degrees(cycle.length):.4g}° of the pinion must turn the gear by "
            f"{np.degrees(due):.4g}°. Mend the law or the teeth, or give sweep for open sectors"
        )
    if not given.centre_distance:
        return
    error = np.abs(given.centre_distance(t + cycle.length) - given.centre_distance(t)).max()
    if error > LAW_CLOSES * given.centre_distance(t).max():
        raise Unsound(
            "motion.centre_distance does not close: "
            f"it misses by {error:.4f} mm after {np.degrees(cycle.length):.4g}° of the pinion"
        )


def _require_one_turn(motion: LawTable, gear_angle: Function, teeth: tuple[int, int]) -> None:
    """Refuse a law with a step unless both members turn once together."""
    if teeth[PINION] != teeth[GEAR]:
        raise Unsound(
            "motion: the law does not close, but has a step. Both members then turn once, and need the same count of "
            "teeth. Or give sweep for open sectors",
            hints={"teeth": [teeth[PINION]] * 2},
        )
    start, end = gear_angle(np.array([0.0, TAU]))
    error = float(end - start) - TAU
    if abs(error) > LAW_CLOSES and not motion.pitch_curve:  # that was closed by its centre distance
        raise Unsound(
            f"motion: the law does not close: it misses by {np.degrees(error):+.4f}°. A turn of the pinion must turn "
            f"the gear once. Multiply the law by {TAU / (TAU + error):.8f}, or give sweep for open sectors"
        )


def _require_open_sector(sweep: float, gear_sweep: float) -> None:
    """Refuse a sweep that turns the gear so far that its sector would close. Both are in degrees."""
    if gear_sweep > WIDEST_SECTOR:
        raise Unsound(
            f"motion.sweep: the gear would turn by {gear_sweep:.0f}°, so its ends would meet",
            "Use a shorter sweep",
            {"motion.sweep": AtMost(_OFFERED_SWEEP * sweep * WIDEST_SECTOR / gear_sweep)},
        )


def law_of(
    motion: LawTable, teeth: tuple[int, int], axes: Axes, unit: float, drawn: SmoothedCurve | None = None
) -> tuple[Law, bool]:
    """Return the law, and whether the motion gives it a size. If it does not, its centre distance is 1.

    `drawn` is the curve of the file that `motion.pitch_curve` names, if it names one.
    """
    has_step = _has_step(motion)
    cycle = _cycle_of(motion, teeth, has_step)
    span = (-cycle.margin, cycle.length + cycle.margin)
    if motion.sweep or has_step:
        given = _as_given(motion, teeth, axes, cycle.length, span, unit, drawn)
    else:  # a second cycle shows whether it repeats
        two_cycles = (-cycle.margin, 2 * cycle.length + cycle.margin)
        given = _as_given(motion, teeth, axes, cycle.length, two_cycles, unit, drawn)
        _require_closed(given, cycle, teeth)
    if has_step:
        _require_one_turn(motion, given.gear_angle, teeth)

    # The little by which a law may miss closing is spread over its cycle.
    start = given.gear_angle(np.array(0.0))
    drift = 0.0
    if not motion.sweep:
        drift = float(given.gear_angle(np.array(cycle.length)) - start - TAU / cycle.repeats[GEAR]) / cycle.length
    angle = smooth(lambda t: given.gear_angle(t) - start - drift * t, *span, "motion: the law")
    if motion.sweep:
        _require_open_sector(motion.sweep, np.degrees(angle(cycle.length)))

    distance = smooth(given.centre_distance or np.ones_like, *span, "motion.centre_distance")
    has_size = given.centre_distance is not None
    if axes.shaft_angle:
        return ConeLaw(angle, distance, cycle.length, cycle.repeats, False, has_step, axes.shaft_angle), has_size
    return Law(angle, distance, cycle.length, cycle.repeats, axes.internal, has_step), has_size

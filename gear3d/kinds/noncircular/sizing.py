"""The size of a non-circular pair: its module, its law at that size, and its flanks."""

from typing import NamedTuple

import numpy as np

from gear3d.designs.design import backlash_of, file_unit, module_of
from gear3d.designs.noncircular import Noncircular
from gear3d.designs.parallel import shared_width
from gear3d.designs.table import changed, filled, names_file
from gear3d.errors import AtMost, Refusal, Unsound
from gear3d.kinds.noncircular.drawn_law import SmoothedCurve, drawn_curve_of
from gear3d.kinds.noncircular.flank_values import flank_values
from gear3d.kinds.noncircular.laws import law_of
from gear3d.kinds.noncircular.lines_of_action import LinesOfAction
from gear3d.kinds.noncircular.numbering import Numbering, numbering
from gear3d.kinds.noncircular.pitch_curve_law import Axes
from gear3d.kinds.stacks import checked_width, stretch_of
from gear3d.kinematics.law import Law
from gear3d.names import PINION
from gear3d.numerics import Array
from gear3d.severity import Note
from gear3d.tolerances import LAW_CLOSES

# Of a bevel's cone distance.
_USUAL_FACE = 0.3
_WIDEST_FACE = 0.6

_FEWEST_SECTOR_TEETH = 3  # on the sector that has more


class SizedPair(NamedTuple):
    """A design with its size settled."""

    design: Noncircular  # with its module, its face and its flanks' keys filled in
    law: Law
    numbering: Numbering
    lines: LinesOfAction
    warnings: list[str]
    drawn: SmoothedCurve | None  # the pinion's pitch curve, if a file gives it
    scale: float  # of the law, from the size that the motion gives it


def _require_teeth(design: Noncircular) -> None:
    """Refuse counts of teeth that cannot roll on each other."""
    pinion_teeth, gear_teeth = design.teeth
    is_sector = bool(design.motion.sweep)
    if is_sector and (abs(pinion_teeth - gear_teeth) > 1 or max(design.teeth) < _FEWEST_SECTOR_TEETH):
        raise Unsound(
            "teeth: open sectors roll the same length, so their counts may differ by one at most, from 3 up",
            hints={"teeth": [max(pinion_teeth, _FEWEST_SECTOR_TEETH)] * 2},
        )
    if design.internal and not is_sector and gear_teeth <= pinion_teeth:
        raise Refusal("teeth: an internal gear needs more teeth than its pinion, such as twice as many")
    if is_sector and (design.rack_teeth or 0) > gear_teeth:
        raise Unsound(f"rack_teeth: these sectors roll only {gear_teeth} teeth", hints={"rack_teeth": gear_teeth})


def _require_keys_suit_step(design: Noncircular, law: Law) -> None:
    """Refuse the keys that a law with a step cannot have."""
    for name in ("shaft_angle", "internal", "rack_teeth", "helix_angle"):
        if getattr(design, name):
            raise Refusal(
                f"{name}: the ratio ends the pinion's turn at another value than it began with, and a law with a step "
                "cannot have that key. Remove it, make the law repeat in a turn, or give sweep for open sectors"
            )
    if np.ptp(law.distance.c) > LAW_CLOSES * law.distance.c.max():
        raise Refusal("motion.centre_distance: with a step in the law, it must be constant")


def _face_width(design: Noncircular, law: Law) -> float:
    width = checked_width(shared_width(design), module_of(design))
    if not design.shaft_angle:
        return width
    cone_distance = float(law.distance(0.0))
    if not design.face_width:
        return min(width, float(f"{_USUAL_FACE * cone_distance:.3g}"))
    if width > _WIDEST_FACE * cone_distance:
        raise Unsound(
            f"face_width: {width:g} mm is too much of the cone distance of {cone_distance:.2f} mm",
            hints={"face_width": AtMost(_USUAL_FACE * cone_distance)},
        )
    return width


def _passing_times(law: Law, flanks: Numbering, length: float) -> Array:
    """Return the pinion's angle as each flank passes, shape (flank,). The curves roll a `length` in each cycle."""
    times = law.time_at((flanks.start + np.arange(flanks.count) / 2) * length / flanks.pitches)
    if flanks.closed and law.repeats[PINION] > 1:  # a second cycle shows whether the flanks' values repeat
        return np.append(times, times + law.cycle)
    return times


def _scaled_to_module(design: Noncircular, module_of_law: float) -> tuple[Noncircular, Note]:
    """Settle a design whose module and whose motion each give it a size.

    No one can foresee the module of a pitch curve, so beside a module it gives only the shape. Any other is refused.
    """
    if not design.motion.pitch_curve or design.motion.centre_distance is not None:
        raise Unsound(
            f"module: the size of the motion makes it {module_of_law:.6g} mm. "
            "Give the module or the centre distance, not both",
            hints={"module": module_of_law},
        )
    factor = module_of(design) / module_of_law
    note = Note(f"motion.pitch_curve was scaled by {factor:.4f} to suit the module. Leave that out to keep it.")
    if names_file(design.motion.pitch_curve):
        return design, note
    motion = changed(design.motion, pitch_curve=f"{factor:.12g}*({design.motion.pitch_curve})")
    return changed(design, motion=motion), note


def sized(design: Noncircular) -> SizedPair:
    """Read a design's law and flanks, and bring the law to the size that the module asks for."""
    _require_teeth(design)
    axes = Axes(float(np.radians(design.shaft_angle)), design.internal)
    stretch = stretch_of(design)
    drawn = drawn_curve_of(design)
    law, law_has_size = law_of(design.motion, design.teeth, axes, file_unit(design), drawn)
    if law.stepped:
        _require_keys_suit_step(design, law)
    length = float(law.rolled(law.cycle))
    flanks = numbering(design, law, length)
    period = flanks.count if flanks.closed else None
    profile, values = flank_values(design.profile, _passing_times(law, flanks, length), period)

    # The module is the key's; or else that of the motion's own size; or else the mean of the flanks' own.
    module_of_law = length / flanks.pitches / np.pi / stretch
    warnings: list[str] = []
    if law_has_size:
        if design.module and abs(design.module / module_of_law - 1) > LAW_CLOSES:
            design, note = _scaled_to_module(design, module_of_law)
            warnings.append(note)
        design = filled(design, module=module_of_law)
    else:
        mean_module = float(values["module"](np.array(0.5)).mean())
        if mean_module != 1 or profile.module:
            design = filled(design, module=mean_module)
    module = module_of(design)
    scale = module / module_of_law
    law = law.scaled(scale)
    if drawn:
        warnings += drawn.warnings(scale)

    design = changed(design, profile=profile, backlash=backlash_of(design), face_width=_face_width(design, law))
    if design.shaft_angle:
        design = filled(design, tooth_form="octoid")
    lines = LinesOfAction(values, flanks.count, flanks.start * np.pi * module * stretch, module, stretch)
    return SizedPair(design, law, flanks, lines, warnings, drawn, scale)


def resolved_module(design: Noncircular) -> float:
    """Return the module in mm, whether it was given or follows from other keys."""
    return design.module or module_of(sized(design).design)

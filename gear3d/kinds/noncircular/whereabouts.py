"""Where on a drawn pitch curve the teeth are at fault."""

import numpy as np

from gear3d.designs.noncircular import Noncircular
from gear3d.designs.table import names_file
from gear3d.errors import Interference, Unsound
from gear3d.kinds.noncircular.sizing import sized
from gear3d.names import GEAR, PINION

# Radii of curvature, in modules, under which teeth begin to suffer.
_TIGHT_BEND = 8.5  # as on a gear of 17 teeth, where undercut begins
_TIGHT_HOLLOW = 17.0  # as in a ring of 34, whose flanks then end at their tips

_SAMPLES = 1441  # over a cycle


def whereabouts(design: Noncircular, fault: Unsound) -> str:
    """Name the places on the drawing where the teeth strike, and where either pitch curve is too tight for them."""
    if not names_file(design.motion.pitch_curve):
        return ""
    pair = sized(design)
    smoothed = pair.drawn
    assert smoothed is not None

    def in_mesh_at(time: float) -> str:
        return smoothed.drawn.where(complex(smoothed.radius(np.array(time)) * np.exp(-1j * time)))

    t = np.linspace(0, pair.law.cycle, _SAMPLES)
    rolled = pair.law.rolled(t)
    curves = pair.law.pitch_curves()
    owners = (
        ("the curve", "at", curves[PINION], -rolled),
        ("the gear's curve", "where it meets", curves[GEAR], pair.law.side * rolled),
    )
    findings = []  # each with its radius as a share of the one at which teeth begin to suffer
    for owner, at, curve, lengths in owners:
        curvatures = np.interp(lengths, curve.lengths, curve.curvatures) * pair.lines.module
        for shape, bends, tight in (("bends", curvatures, _TIGHT_BEND), ("is hollow", -curvatures, _TIGHT_HOLLOW)):
            if bends.max() > 0:
                radius = 1 / bends.max()
                place = in_mesh_at(t[bends.argmax()])
                findings.append((radius / tight, f"{owner} {shape} to a radius of {radius:.1f} modules {at} {place}"))
    findings.sort()
    places = [words for share, words in findings[:2] if share < 1]
    advice = ". Ease the curve there, or use more teeth" if places else ""
    if isinstance(fault, Interference) and fault.time is not None:
        places.insert(0, f"they strike near {in_mesh_at(fault.time)}")
    return f"In {smoothed.drawn.drawing.name}, {'; '.join(places or [findings[0][1]])}{advice}"

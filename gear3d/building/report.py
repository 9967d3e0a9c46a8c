"""The report of a design: what report.json holds, made afresh from its typed results."""

import math
from collections.abc import Iterable, Mapping
from copy import deepcopy
from typing import Any

from gear3d.building.built import BuiltDesign
from gear3d.teeth.calipers import chord
from gear3d.trains.analysis import MeshAnalysis
from gear3d.trains.train import Train

REPORT_FORMAT = 1


def report_of(
    built: BuiltDesign, analysis: MeshAnalysis | None = None, advice: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """Gather a report. `advice` has a sentence to add to some warnings.

    The warnings still carry their ranks. `with_ranks` turns them into what a user gets.
    """
    keys = built.keys
    warnings = with_advice(built.warnings, advice)
    report = {
        "format": REPORT_FORMAT,
        "kind": keys["kind"],
        "design": keys,
        "typed_units": built.typed_units,
        "members": member_figures(built),
        **_backlash(built),
        **deepcopy(built.grading.pair),
        **_pressure_angles(built),
        **deepcopy(dict(built.claim.sections)),
        "checks": {name: dict(check) for proof in built.proof for name, check in proof.figures.items()},
        "skipped_checks": [sentence for proof in built.proof for sentence in proof.skipped],
        "warnings": warnings,
        "poses": poses_of(built.train),
    }
    if analysis:
        report["warnings"] = [*warnings, *analysis.warnings]
        report |= analysis.as_json()
    return report


def with_advice(warnings: Iterable[str], advice: Mapping[str, str] | None) -> list[str]:
    """Add a sentence to each warning that `advice` has one for."""
    advice = advice or {}
    return [f"{warning} {advice[warning]}" if warning in advice else warning for warning in warnings]


def member_figures(built: BuiltDesign) -> dict[str, dict[str, Any]]:
    """Give the report's `members`."""
    graded = built.grading.members
    return {name: deepcopy(part.figures | graded.get(name, {})) for name, part in built.train.parts.items()}


def _backlash(built: BuiltDesign) -> dict[str, float | None]:
    """Give the backlash that the proof measured, along the gear's pitch circle and normal to its flanks."""
    if not built.train.meshes:
        return {"backlash": None, "normal_backlash": None}
    mesh = built.train.meshes[0]
    _, gear = mesh.gears
    free_angle = built.proof.meshes[0].backlash
    return {"backlash": free_angle * mesh.pairing.pitch_radius, "normal_backlash": free_angle * gear.moment_arm}


def _pressure_angles(built: BuiltDesign) -> dict[str, dict[str, float]]:
    """Give a bevel pair's mean normal pressure angles. Teeth from settings or a scan have the gear's, as it is cut."""
    if nominal := built.claim.sections.get("iso_23509"):
        return {"pressure_angles": {"drive": nominal["alpha_nD"], "coast": nominal["alpha_nC"]}}
    gear = built.train.toothed_parts.get("gear")
    if not gear or "mean_cone_distance" not in gear.figures:
        return {}
    if not (tooth := chord(gear.surface, gear.blank, gear.mean_section)):
        return {}
    coast, drive = map(math.degrees, tooth.pressure_angles[:: built.train.meshes[0].pairing.drive])
    return {"pressure_angles": {"drive": drive, "coast": coast}}


def poses_of(train: Train) -> list[dict[str, Any]]:
    """List each instance's matrix (4, 4) at each step of the cycle. A single gear has no steps."""
    poses = train.poses(train.times)
    return [{name: matrices[step].tolist() for name, matrices in poses.items()} for step in range(len(train.times))]

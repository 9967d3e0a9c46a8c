"""Fills in the keys of a planetary set that were left out: its teeth, roles, shifts and sizes."""

import numpy as np

from gear3d.blanks.parallel_body import rim_diameter
from gear3d.designs.cylindrical import measured
from gear3d.designs.design import backlash_of, module_of
from gear3d.designs.planetary import Planetary, PlanetaryShifts, PlanetaryTeeth, arrangement_of
from gear3d.designs.table import changed, filled
from gear3d.errors import Refusal, Unsound
from gear3d.kinds.kind import Figures
from gear3d.kinds.planetary.choosing import choose_teeth
from gear3d.kinds.planetary.counts import Counts, completed, counts_of, meshes_of, roles_of, willis_ratio
from gear3d.kinds.planetary.shifts import Toothing, solve_shifts
from gear3d.kinds.ratio_error import ratio_error
from gear3d.kinds.stacks import checked_width
from gear3d.names import GEAR, PINION
from gear3d.numerics import rounded
from gear3d.tolerances import ROUNDING

_USUAL_GAP = 0.5  # modules
_USUAL_BORE = 0.4  # of a planet's root diameter
_USUAL_RIM = 3.6  # modules: from 3.5 up, ISO 6336-3 adds nothing to a ring's root stress for its rim
_FEWEST_TEETH = 6


def _require_possible(counts: Counts) -> None:
    for mesh in meshes_of(counts):
        if counts[mesh.planet] < _FEWEST_TEETH or (
            mesh.is_internal and counts[mesh.mate] <= counts[mesh.planet] + _FEWEST_TEETH
        ):
            raise Refusal(
                f"teeth: a {mesh.mate} of {counts[mesh.mate]} and a {mesh.planet} of {counts[mesh.planet]} make no "
                "planetary set. A ring has about as many teeth as the sun and two planets, as in [18, 27, 72]"
            )


def _ratio_error(design: Planetary, ratio: float) -> float:
    """Return the share by which the teeth miss the ratio that was asked for. Refuse more than its tolerance."""
    asked = design.ratio or 0.0
    error = ratio_error(asked, ratio)
    if abs(error) > design.ratio_tolerance + ROUNDING:
        raise Refusal(f"ratio: these teeth give {ratio:.6g}, and not {asked:g}. Give one of ratio and teeth")
    return error


def with_teeth(given: Planetary) -> tuple[Planetary, Counts, Figures]:
    """Settle the teeth, and which member does what. Also return the report's sections on how they were chosen."""
    sections: Figures = {}
    teeth: PlanetaryTeeth | None = given.teeth
    if teeth is None:
        best, *others = choose_teeth(given)
        teeth = best.teeth
        sections["alternatives"] = [choice.as_json() for choice in others]
    teeth = completed(teeth)
    counts = counts_of(teeth)
    _require_possible(counts)
    roles = roles_of(given, arrangement_of(teeth))
    ratio = float(willis_ratio(counts, roles))
    if not np.isfinite(ratio) or not ratio:
        raise Unsound(
            "teeth: both rings would turn alike, so one cannot stand still while the other turns",
            "Give the second ring a few teeth more or fewer",
            {"teeth.second_ring": counts["second_ring"] - given.planets},
        )
    if given.ratio:
        sections["ratio_error"] = _ratio_error(given, ratio)
    return changed(given, teeth=teeth, arrangement=arrangement_of(teeth), **roles._asdict()), counts, sections


def _root_diameter(toothing: Toothing, member: int, shift: float) -> float:
    profile = toothing.design.profile
    depth = profile.addendum_factor + profile.clearance_factor - shift
    return 2 * abs(toothing.involutes.radii[member] - toothing.module * depth)


def _with_bodies(design: Planetary, counts: Counts, shifts: dict[str, float]) -> Planetary:
    """Bore the planets, and give the rings their rims."""
    planet_roots = []
    for mesh in meshes_of(counts):
        toothing = Toothing.of(design, counts, mesh)
        planet_roots.append(_root_diameter(toothing, PINION, shifts[mesh.planet]))
        if mesh.is_internal:
            ring = getattr(design, mesh.mate)
            root = ring.root_diameter or _root_diameter(toothing, GEAR, shifts[mesh.mate])
            rim = min(rim_diameter(root, _USUAL_RIM * toothing.module, ring.bolts), design.outside_diameter or np.inf)
            design = changed(design, **{mesh.mate: filled(ring, rim_diameter=rim)})
    usual_bore = rounded(_USUAL_BORE * min(planet_roots), 2)
    return changed(design, planet=changed(design.planet, bore=design.planet.bore or usual_bore))


def with_sizes(design: Planetary, counts: Counts) -> Planetary:
    """Settle the widths, the backlash, the centre distance, the profile shifts and the planets' bore."""
    module = module_of(design)
    design = filled(design, face_width=checked_width(design.face_width, module), axial_gap=_USUAL_GAP * module)
    is_measured = any(map(measured, (design.sun, design.planet, design.ring, design.second_ring)))
    if design.normal_backlash is None and not is_measured:
        design = changed(design, backlash=backlash_of(design))
    solved = solve_shifts(design, counts)
    profile = changed(design.profile, profile_shift=PlanetaryShifts(**solved.shifts))
    return _with_bodies(changed(design, centre_distance=solved.centre_distance, profile=profile), counts, solved.shifts)

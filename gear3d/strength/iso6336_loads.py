"""The load factors of ISO 6336-1:2006, with the tolerances and the stiffness that they need."""

from typing import Any, NamedTuple

import numpy as np

from gear3d.names import PINION
from gear3d.numerics import Array
from gear3d.severity import Note
from gear3d.strength.duty import Duty, Factors
from gear3d.strength.involute_pair import InvolutePair
from gear3d.strength.load_factors import (
    LIGHT_LOAD,
    SUPERCRITICAL,
    RelativeDeviations,
    dynamic_factor,
    running_in_allowance,
    running_in_limits,
    transverse_load_factor,
)
from gear3d.strength.materials import STEEL_MODULUS

# ISO 1328-1:1995 works its tolerances out for the geometric middle of each of these ranges.
_MODULES = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
_DIAMETERS = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10_000)
_WIDTHS = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)
_BASE_GRADE = 5  # for which its formulas are given; each grade is √2 times the one before
_COARSEST_WITH_RELIEF = 5  # grade: coarser teeth gain nothing from a relief
_END_OF_RESONANCE = 1.15  # times the resonant speed
_MOST_DYNAMIC = 2.0  # K_v, away from resonance
_HERRINGBONE_B_STAR = 1.5


class _Tolerances(NamedTuple):
    """The deviations that the grade allows, in µm."""

    base_pitch: float  # f_pb, of the member with the larger one
    profile_form: float  # f_fα, likewise
    helix_slopes: Array  # f_Hβ


class _Stiffness(NamedTuple):
    """The stiffness of the teeth in N/(mm µm), and two of its factors."""

    blank_factor: float  # C_R
    rack_factor: float  # C_B
    single: float  # c', of one pair
    mesh: float  # c_γα

    @property
    def across_face(self) -> float:
        """c_γβ."""
        return 0.85 * self.mesh


def _middle_of_range(sizes: Any, limits: tuple[float, ...]) -> Array:
    """Replace sizes (...) by the geometric middle of the range that each lies in."""
    index = np.clip(np.searchsorted(limits, np.abs(sizes)), 1, len(limits) - 1)
    return np.sqrt(np.take(limits, index - 1) * np.take(limits, index))


def _tolerances(pair: InvolutePair, duty: Duty) -> _Tolerances:
    for name, sizes, limits in (
        ("the module", pair.module, _MODULES),
        ("a diameter", np.abs(pair.diameters), _DIAMETERS),
        ("the face width", pair.width, _WIDTHS),
    ):
        duty.expects(
            np.all(np.clip(sizes, limits[0], limits[-1]) == sizes),
            f"{name} is not {limits[0]:g} to {limits[-1]:g} mm, so the tolerances are those of the nearest size",
        )
    module = _middle_of_range(pair.module, _MODULES)
    diameters = _middle_of_range(pair.diameters, _DIAMETERS)
    width = _middle_of_range(pair.width, _WIDTHS)
    at_base_grade = [
        0.3 * (module + 0.4 * np.sqrt(diameters)) + 4,
        2.5 * np.sqrt(module) + 0.17 * np.sqrt(diameters) + 0.5,
        0.07 * np.sqrt(diameters) + 0.45 * np.sqrt(width) + 3,
    ]
    exact = np.array(at_base_grade) * np.sqrt(2) ** (duty.grade - _BASE_GRADE)
    single_pitch, profile_form, helix_slopes = np.where(exact > 10, np.round(exact), np.round(exact, 1))
    base_pitch = duty.key("pitch_deviation", float(single_pitch.max())) * np.cos(pair.transverse_angle)
    return _Tolerances(base_pitch, float(profile_form.max()), helix_slopes)


def _stiffness(pair: InvolutePair, duty: Duty, line_load: float) -> _Stiffness:
    duty.expects(
        -0.5 <= round(pair.shifts.sum(), 2) <= 2,
        Note("the teeth's stiffness is extrapolated, since the sum of the profile shifts is not -0.5 to 2"),
    )
    smaller_first = np.argsort(np.abs(pair.teeth), kind="stable")  # the series is for a pinion that is the smaller
    per_z1, per_z2 = np.maximum(1 / pair.virtual.count[smaller_first], 0)  # a ring counts as a rack
    x1, x2 = pair.shifts[smaller_first]
    flexibility = (  # q'
        0.04723
        + 0.15551 * per_z1
        + 0.25791 * per_z2
        - (0.00635 + 0.11654 * per_z1) * x1
        - (0.00193 + 0.24188 * per_z2) * x2
        + 0.00529 * x1**2
        + 0.00182 * x2**2
    )
    rim_in_modules = max(float(np.min((pair.roots - pair.rims) / (2 * pair.module))), 1.0)
    blank_factor = 1 + np.log(duty.key("web")) / (5 * np.exp(rim_in_modules / 5))
    rack_factor = (1 + 0.5 * (1.2 - pair.dedenda.mean())) * (1 - 0.02 * (20 - np.degrees(pair.pressure_angle)))
    material_factor = 2 / np.sum(STEEL_MODULUS / duty.property_of_each("youngs_modulus"))
    light_load_factor = min(line_load / LIGHT_LOAD, 1.0) ** 0.25
    single = 0.8 / flexibility * blank_factor * rack_factor * material_factor * np.cos(pair.helix) * light_load_factor
    return _Stiffness(blank_factor, rack_factor, single, mesh=single * (0.75 * pair.profile_ratio + 0.25))


def _reduced_mass(pair: InvolutePair, duty: Duty) -> float:
    """Find m_red, in kg for each mm of face. A ring is held by its housing."""
    mean_diameters = (pair.tips + pair.roots) / 2
    densities = duty.property_of_each("density") / 1e9  # kg/mm³
    masses = np.pi / 8 * densities * (mean_diameters**4 - pair.rims**4) / pair.bases**2
    return float(1 / np.sum(1 / masses[pair.teeth > 0]))


def _relief_deviation(pair: InvolutePair, duty: Duty, deflection: float) -> float:
    """Find B_k: how far the profile's relief, or else what wears off the tips, is from the deflection."""
    if duty.grade > _COARSEST_WITH_RELIEF:
        return 1.0
    worn_off_tips = np.mean((running_in_limits(duty) / 97 - 18.45) ** 2 / 18 + 1.5)  # C_ay
    return abs(1 - (1000 * pair.profile_crowning or worn_off_tips) / deflection)


def _dynamic_factor(
    pair: InvolutePair, duty: Duty, line_load: float, resonance_ratio: float, deviations: RelativeDeviations
) -> float:
    """Find K_v by method B."""
    start_of_resonance = 0.5 + 0.35 * np.sqrt(min(line_load / LIGHT_LOAD, 1.0))  # N_S
    factor = dynamic_factor(
        duty, resonance_ratio, pair.total_ratio, deviations, (start_of_resonance, _END_OF_RESONANCE)
    )
    if start_of_resonance < resonance_ratio < SUPERCRITICAL:
        return factor
    duty.expects(
        factor <= _MOST_DYNAMIC or duty.load.dynamic_factor,
        f"K_v is held at {_MOST_DYNAMIC:g}, where its formula gives {factor:.2f}, and the flanks may part and hammer",
    )
    return min(factor, _MOST_DYNAMIC)


def _face_load_factor(pair: InvolutePair, duty: Duty, helix_slopes: Array, stiffness: float, mean_load: float) -> float:
    """Find K_Hβ by method C, for a pinion that lies midway between its bearings. `mean_load` is F_m / b, in N/mm."""
    slenderness = pair.width / np.abs(pair.diameters).min()
    if pair.herringbone:  # each helix has half of the width
        shaft_deflection = 2 * 0.023 * _HERRINGBONE_B_STAR * mean_load * (slenderness / 2) ** 2
    else:
        shaft_deflection = 0.023 * mean_load * slenderness**2  # f_sh
    mesh_misalignment = np.hypot(*helix_slopes) + 1000 * pair.misalignment  # f_ma
    is_crowned = 1000 * pair.crowning >= mesh_misalignment / 2
    initial_misalignment = max(  # F_βx
        1.33 * shaft_deflection + mesh_misalignment * (0.5 if is_crowned else 1.0),
        0.005 * mean_load,
        helix_slopes.max() / 2,
    )
    speed = duty.pitch_line_speed(pair.diameters[PINION])
    worn_off = running_in_allowance(duty, initial_misalignment, speed, of_helix=True)  # y_β
    effective_misalignment = initial_misalignment - worn_off  # F_βy
    relative_misalignment = effective_misalignment * stiffness / (2 * mean_load)
    whole_face_bears = relative_misalignment < 1
    return float(1 + relative_misalignment if whole_face_bears else 2 * np.sqrt(relative_misalignment))


def _root_face_load_factor(pair: InvolutePair, k_h_beta: float) -> float:
    """Find K_Fβ. A tooth spreads an uneven load on its way down to the root."""
    helix_width = pair.width / 2 if pair.herringbone else pair.width
    depth_per_width = min(np.max(pair.tips - pair.roots) / 2 / helix_width, 1 / 3)
    return k_h_beta ** (1 / (1 + depth_per_width + depth_per_width**2))


def load_factors(pair: InvolutePair, duty: Duty, force: float) -> Factors:
    """Find K_A, K_v, K_Hβ, K_Fβ, K_Hα and K_Fα under a nominal tangential force. Each needs those before it."""
    k_a = duty.outer_factor
    line_load = k_a * force / pair.width
    duty.expects(
        line_load >= LIGHT_LOAD,
        Note(
            f"the line load of {line_load:.3g} N/mm is under {LIGHT_LOAD:g}, and K_v, K_Hβ and K_Hα take it with no "
            "floor, so they are large and uncertain (give load.quality or load.face_load_factor, if they are known)"
        ),
    )
    stiffness = _stiffness(pair, duty, line_load)
    tolerances = _tolerances(pair, duty)
    speed = duty.pitch_line_speed(pair.diameters[PINION])
    worn_pitch = running_in_allowance(duty, tolerances.base_pitch, speed)
    worn_form = running_in_allowance(duty, tolerances.profile_form, speed)

    mass = _reduced_mass(pair, duty)
    resonant_speed = 30_000 / (np.pi * pair.teeth[PINION]) * np.sqrt(stiffness.mesh / mass)  # n_E1, in rpm
    resonance_ratio = (duty.key("speed") or 0.0) / resonant_speed
    deflection = line_load / stiffness.single
    deviations = RelativeDeviations(
        pitch=(tolerances.base_pitch - worn_pitch) / deflection,
        form=(tolerances.profile_form - worn_form) / deflection,
        relief=_relief_deviation(pair, duty, deflection),
    )
    k_v = duty.key("dynamic_factor", _dynamic_factor(pair, duty, line_load, resonance_ratio, deviations))

    mean_load = line_load * k_v
    k_h_beta = _face_load_factor(pair, duty, tolerances.helix_slopes, stiffness.across_face, mean_load)
    k_h_beta = duty.key("face_load_factor", k_h_beta)

    contact_ratio = pair.total_ratio
    pitch_deviation = max(tolerances.base_pitch, tolerances.profile_form) - worn_pitch
    relative_deviation = stiffness.mesh * pitch_deviation / (mean_load * k_h_beta)
    # At the most, one pair of teeth bears it all.
    most_on_flank = contact_ratio / (pair.profile_ratio * pair.contact_ratio_factor**2)
    most_on_root = contact_ratio / (0.25 * pair.profile_ratio + 0.75)
    k_h_alpha = transverse_load_factor(contact_ratio, relative_deviation, most_on_flank)
    k_f_alpha = transverse_load_factor(contact_ratio, relative_deviation, most_on_root)
    return {
        "CR": stiffness.blank_factor,
        "CB": stiffness.rack_factor,
        "c_single": stiffness.single,
        "c_gamma_alpha": stiffness.mesh,
        "c_gamma_beta": stiffness.across_face,
        "fpb": tolerances.base_pitch,
        "ffa": tolerances.profile_form,
        "m_red": mass,
        "N": resonance_ratio,
        **duty.outer_factors,
        "Kv": k_v,
        "KHbeta": k_h_beta,
        "KFbeta": _root_face_load_factor(pair, k_h_beta),
        "KHalpha": duty.key("transverse_load_factor", k_h_alpha),
        "KFalpha": duty.load.transverse_load_factor or k_f_alpha,
    }

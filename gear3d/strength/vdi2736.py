"""VDI 2736 part 2: involute gears of which one or both are of plastic, whose strength falls as they warm."""

from math import prod
from typing import NamedTuple

import numpy as np

from gear3d.names import PINION, PairMember
from gear3d.numerics import Array
from gear3d.severity import Note
from gear3d.strength.duty import TEST_GEAR_CORRECTION, Duty, Factors, Overheated, Rating
from gear3d.strength.friction import has_dry_friction, usual_friction
from gear3d.strength.involute_pair import InvolutePair
from gear3d.strength.materials import ROOM_TEMPERATURE, USUAL_PLASTIC_LIFE, Limit, Material

_FEWEST_CYCLES = 1e4  # the curves are not followed below this
_MOST_TIP_DEFLECTION = 0.07  # modules
_MOST_WEAR = 0.1  # modules: the stricter end of the guideline's 0.1 to 0.2
_WIDEST_FACE = 12.0  # modules: up to it, K_A stands for all the load factors
# k_ϑ: how a tooth keeps its heat, at the flank and at the root. Oil carries it all off.
_HEAT_KEPT_AGAINST_METAL = (6300.0, 895.0)
_HEAT_KEPT_AGAINST_PLASTIC = (9000.0, 2148.0)
_HEAT_KEPT_IN_OIL = (0.0, 0.0)


class _Temperatures(NamedTuple):
    """The temperatures of both members' teeth, in °C."""

    flank: Array
    root: Array


def _check_range(pair: InvolutePair, duty: Duty) -> None:
    duty.expects(
        1 <= pair.profile_ratio <= 2, f"the transverse contact ratio of {pair.profile_ratio:.2f} is not 1 to 2"
    )
    duty.expects(
        round(pair.width / pair.module, 2) <= _WIDEST_FACE,
        f"the face is wider than {_WIDEST_FACE:g} modules, and the load is still taken as even across it",
    )
    duty.expects(not pair.misalignment, "it is for axes that are truly parallel")


def _usual_friction(duty: Duty, lubricant: str) -> float:
    first, second = sorted(material.name for material in duty.materials)
    duty.expects(
        lubricant != "dry" or has_dry_friction(duty.materials) or duty.load.friction is not None,
        Note(f"it has no friction for {first} on {second}, so the highest of its plastics is taken"),
    )
    return usual_friction(duty.materials, lubricant)


def _loss_factor(pair: InvolutePair) -> float:
    """Find Ohlendorf's H_V. Times the friction, it is the share of the power that the mesh loses."""
    sliding = 1 - pair.profile_ratio + np.sum(pair.tip_ratios**2)
    return float(np.pi * np.sum(1 / pair.teeth) / np.cos(pair.base_helix) * sliding)


def _temperatures(pair: InvolutePair, duty: Duty, lubricant: str, lost_share: float) -> _Temperatures:
    ambient = np.full(2, duty.key("temperature"))
    speed = duty.pitch_line_speed(pair.diameters[PINION])
    if speed is None:
        duty.expects(False, "without a speed, the teeth are taken to stay as cool as their surroundings")
        return _Temperatures(ambient, ambient)
    duty.expects(
        duty.in_set or max(duty.load.contacts or (1, 1)) == 1,
        "the teeth are heated by this mesh alone, not by their others",
    )
    lost_power = lost_share * duty.torque / 1000 * duty.key("speed") * np.pi / 30  # W
    if duty.in_set:
        lost_power = lost_power * np.array(duty.in_set.heating)
    if lubricant == "oil":
        heat_kept = _HEAT_KEPT_IN_OIL
    elif all(material.plastic for material in duty.materials):
        heat_kept = _HEAT_KEPT_AGAINST_PLASTIC
    else:
        heat_kept = _HEAT_KEPT_AGAINST_METAL
    cooling = pair.width * np.abs(pair.teeth) * (speed * pair.module) ** 0.75
    housing_resistance = duty.key("housing_resistance")
    return _Temperatures(*(ambient + lost_power * (kept / cooling + housing_resistance) for kept in heat_kept))


def _cycles(pair: InvolutePair, duty: Duty) -> Array:
    cycles = duty.cycles
    if cycles is None:
        cycles = USUAL_PLASTIC_LIFE * pair.teeth[PINION] / np.abs(pair.teeth)
        if duty.in_set:
            cycles = cycles * duty.key_of_each("contacts")
    duty.expects(cycles.min() >= _FEWEST_CYCLES, Note("a life of under 10,000 cycles is rated as one of 10,000"))
    return cycles


def _limit(material: Material, given: float | None, curve: Limit | None, temperature: float, cycles: float) -> float:
    """Find σ_HlimN or σ_FlimN: as given, or from a curve. It is NaN if not known, and 0 if the plastic is too hot."""
    if given:
        return given
    if curve is None:
        return np.nan
    if material.plastic and temperature > material.hottest:
        return 0.0
    return np.maximum(curve(max(temperature, ROOM_TEMPERATURE), max(cycles, _FEWEST_CYCLES)), 0.0)


def _limits(duty: Duty, temperatures: _Temperatures, cycles: Array, lubricant: str) -> tuple[Array, Array]:
    """Find both members' σ_HlimN, and their σ_FlimN. Dry flanks wear, and have no limit of pitting."""
    contact_limits, root_limits = np.zeros((2, 2))
    for member, material in zip(PairMember, duty.materials, strict=True):
        life = cycles[member]
        contact_curve = None if lubricant == "dry" else material.contact_curve
        contact_limits[member] = _limit(
            material, material.contact_limit, contact_curve, temperatures.flank[member], life
        )
        root_limits[member] = _limit(
            material, material.root_limit, material.root_curve, temperatures.root[member], life
        )
    return contact_limits, root_limits


def _active_flank_lengths(pair: InvolutePair) -> Array:
    """Find l_Fl, the length of involute that works."""
    tip_rolls = pair.rolls_at(pair.tip_ratios)
    foot_rolls = pair.rolls_at(-pair.tip_ratios[::-1])
    return np.abs(pair.bases * (tip_rolls**2 - foot_rolls**2)) / 4


def _wear(pair: InvolutePair, duty: Duty, cycles: Array, loss_factor: float) -> Array:
    """Find W_m, the mean depth of wear in mm; NaN where no coefficient is known."""
    sliding_work = 2 * np.pi * duty.torque / 1000 / pair.teeth[PINION] * cycles * loss_factor  # N m, on each tooth
    wear = sliding_work * duty.property_of_each("wear_coefficient") / (pair.width * _active_flank_lengths(pair))
    in_modules = np.nan_to_num(wear).max() / pair.module
    duty.expects(
        in_modules <= _MOST_WEAR, f"the flanks wear by {in_modules:.2f} modules, where 0.1 to 0.2 is the most allowed"
    )
    return wear


def _tip_deflection(pair: InvolutePair, duty: Duty, force: float) -> float:
    """Find λ, in mm."""
    deflection = 7.5 * force / (pair.width * np.cos(pair.helix)) * np.sum(1 / duty.property_of_each("youngs_modulus"))
    duty.expects(
        deflection <= _MOST_TIP_DEFLECTION * pair.module,
        f"the tips bend by {deflection:.3f} mm, which is over {_MOST_TIP_DEFLECTION} modules",
    )
    return deflection


def _check_heat(duty: Duty, temperatures: _Temperatures) -> None:
    for name, material, hottest in zip(duty.names, duty.materials, np.maximum(*temperatures), strict=True):
        duty.expects(
            not material.plastic or hottest <= material.hottest,
            Overheated(
                f"the {name}'s teeth reach {np.ceil(hottest):.0f} °C, and {material.name} is known "
                f"only to {material.hottest:g}"
            ),
        )


def rate(pair: InvolutePair, duty: Duty) -> Rating:
    """Find the temperatures, stresses, strengths and wear of a pair."""
    _check_range(pair, duty)
    force = 2 * duty.torque / pair.diameters[PINION]
    k_a = duty.outer_factor
    lubricant = duty.key("lubricant", "dry")
    friction = duty.key("friction", _usual_friction(duty, lubricant))
    loss_factor = _loss_factor(pair)
    temperatures = _temperatures(pair, duty, lubricant, friction * loss_factor)
    cycles = _cycles(pair, duty)
    contact_limits, root_limits = _limits(duty, temperatures, cycles, lubricant)

    z = {
        "ZH": pair.zone_factor,
        "ZE": duty.elasticity_factor,
        "Zeps": pair.contact_ratio_factor,
        "Zbeta": np.sqrt(np.cos(pair.helix)),
    }
    nominal_contact_stress = prod(z.values()) * np.sqrt(pair.stribeck_pressure(force))

    angle = pair.pressure_angle
    form = pair.virtual.form(pair.virtual.critical_section(angle), pair.virtual_tips, angle, angle)
    duty.expects(form.notches_in_range, "a fillet's notch parameter is not between 1 and 8")
    y: Factors = {
        "YFa": form.form_factor,
        "YSa": form.stress_correction_factor,
        "Ybeta": pair.helix_factor,
        "Yeps": 0.25 + 0.75 / max(pair.profile_ratio, 1.0),
    }
    nominal_root_stress = force / (pair.width * pair.module) * prod(y.values())

    tip_deflection = _tip_deflection(pair, duty, force)
    wear = _wear(pair, duty, cycles, loss_factor)
    _check_heat(duty, temperatures)
    factors = {
        "Ft": force,
        "eps_alpha": pair.profile_ratio,
        "eps": pair.tip_ratios,
        **duty.outer_factors,
        "mu": friction,
        "HV": loss_factor,
        "NL": cycles,
        "lFl": _active_flank_lengths(pair),
        "lambda": tip_deflection,
        "YST": TEST_GEAR_CORRECTION,
        "YM": duty.mean_stress_factors,
    }
    is_plastic = [material.plastic for material in duty.materials]
    return Rating(
        method="VDI 2736 part 2",
        nominal_contact_stress=nominal_contact_stress,
        contact_stress=np.full(2, nominal_contact_stress * np.sqrt(k_a)),
        contact_strength=contact_limits,
        nominal_root_stress=nominal_root_stress,
        root_stress=nominal_root_stress * k_a,
        root_strength=TEST_GEAR_CORRECTION * duty.mean_stress_factors * root_limits,
        factors=factors | z | y,
        further_figures={
            "flank_temperature": np.where(is_plastic, temperatures.flank, np.nan),
            "root_temperature": np.where(is_plastic, temperatures.root, np.nan),
            "wear": wear,
        },
    )

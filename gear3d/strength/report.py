"""Rates a pair by its kind's standard, and warns of what the rating shows."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from gear3d.designs.cautions import idle
from gear3d.names import GEAR, PINION, PairMember
from gear3d.numerics import Array
from gear3d.severity import Failure, Note
from gear3d.strength.duty import Duty, NoRating, Overheated, Rating
from gear3d.strength.results import MemberRating, Safeties, StrengthRating, StressRating, Unrated

_SOFTEST_GEAR = 300.0  # MPa: a modulus under this was likely typed in GPa
_ALWAYS_USED = {"torque", "power", "speed", "side", "friction"}  # these keys also serve the contact under load
_CONSEQUENCES = {"root": "its teeth may break", "contact": "its flanks may pit or wear"}

Standard = Callable[[Duty], Rating]
"""A standard's formulas, applied to one pair. It raises `NoRating` if it does not cover the pair."""


def rate_strength(standard: Standard, duty: Duty, required: Safeties | None = None) -> StrengthRating | Unrated:
    """Rate a pair, and warn of safeties under those required, which are by default the usual ones."""
    duty = duty.with_blank_record()
    required = required or duty.usual_safeties
    try:
        with np.errstate(all="ignore"):
            stresses = standard(duty)
    except NoRating as reason:
        return _unrated(duty, str(reason), Note)
    if not (np.append(stresses.root_stress if stresses.rates_roots else [], stresses.contact_stress) > 0).all():
        return _unrated(duty, f"the formulas of {stresses.method} break down for teeth like these", str)
    rating = _strength_rating(stresses, duty)
    warnings = (
        *_doubtful_material_warnings(duty),
        *_safety_warnings(rating, required),
        *_uncertain_limit_warnings(rating, duty),
        *_range_warnings(rating),
        *_unused_key_warnings(rating, duty),
        *_crowning_warnings(rating, standard, duty, required),
    )
    return replace(rating, warnings=warnings)


def _unrated(duty: Duty, reason: str, rank: type[str]) -> Unrated:
    return Unrated(reason, (*_doubtful_material_warnings(duty), rank(f"There is no strength rating: {reason}.")))


def _finite_or_none(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def _flat_factors(stresses: Rating) -> dict[str, float | None]:
    """Give each factor one number. Where the members have one each, YF becomes YF1 and YF2."""
    factors: dict[str, float | None] = {}
    for symbol, value in stresses.factors.items():
        if np.ndim(value):
            factors |= {f"{symbol}{member + 1}": _finite_or_none(value[member]) for member in PairMember}
        else:
            factors[symbol] = _finite_or_none(value)
    return factors


def _member_rating(stresses: Rating, duty: Duty, member: PairMember) -> MemberRating:
    def stress_rating(stress: Array, strength: Array) -> StressRating:
        safety = strength[member] / stress[member]
        return StressRating(_finite_or_none(stress[member]), _finite_or_none(strength[member]), _finite_or_none(safety))

    return MemberRating(
        name=duty.names[member],
        material=duty.materials[member].name,
        material_source=duty.materials[member].source,
        nominal_root_stress=_finite_or_none(stresses.nominal_root_stress[member]),
        root=stress_rating(stresses.root_stress, stresses.root_strength),
        contact=stress_rating(stresses.contact_stress, stresses.contact_strength),
        further_figures={name: _finite_or_none(values[member]) for name, values in stresses.further_figures.items()},
    )


def _strength_rating(stresses: Rating, duty: Duty) -> StrengthRating:
    """Turn a standard's arrays, and the record that it left in the duty, into plain values."""
    return StrengthRating(
        method=stresses.method,
        nominal_contact_stress=float(stresses.nominal_contact_stress),
        contact_stress=float(stresses.contact_stress.max()),
        members=(_member_rating(stresses, duty, PINION), _member_rating(stresses, duty, GEAR)),
        factors=_flat_factors(stresses),
        assumed=dict(sorted(duty.assumed.items())),
        outside=tuple(duty.outside),
        unused=tuple(name for name, value in duty.load if value is not None and name not in duty.used | _ALWAYS_USED),
    )


def _doubtful_material_warnings(duty: Duty) -> Iterator[str]:
    """Warn of figures in the materials' tables that are likely mistakes."""
    for name, material in zip(duty.names, duty.materials, strict=True):
        if material.youngs_modulus < _SOFTEST_GEAR:
            yield f"{name}.material.youngs_modulus is as low as a rubber's. It is in MPa: steel has 206000."
        softest, hardest = material.hardnesses or (0.0, np.inf)
        if not softest <= material.hardness <= hardest:
            yield (
                f"The limits of {material.name} hold for a hardness of {softest:g} to {hardest:g}, in HV or HBW, and "
                f"the {name} has {material.hardness:g}. Choose another material, or give its limits."
            )


def _safety_warnings(rating: StrengthRating, required: Safeties) -> Iterator[str]:
    """Warn of each safety that is too low. One under 1 is a failure, whatever is required."""
    for shortfall in rating.shortfalls((max(required[0], 1.0), max(required[1], 1.0))):
        if shortfall.safety < 1:
            consequence = _CONSEQUENCES[shortfall.criterion]
            yield Failure(f"The {shortfall}: {consequence}. `gear3d size` finds a size that bears the load.")
        else:
            yield (
                f"The {shortfall}, where {shortfall.required:g} is usual. `gear3d size` finds a size with that margin."
            )


def _uncertain_limit_warnings(rating: StrengthRating, duty: Duty) -> Iterator[str]:
    """Warn of materials whose strength is not known, or only roughly."""
    for member in rating.members:
        if not member.has_limits:
            yield f"No limits are known for {member.material}. For safeties, give them in {member.name}.material."
    printed = dict.fromkeys(material.name for material in duty.materials if material.rough_guide)
    if printed:
        yield f"The strength of printed {' and '.join(printed)} is only a rough guide. Test the part."


def _range_warnings(rating: StrengthRating) -> Iterator[str]:
    """Gather what lies outside the standard's range into one warning of each rank."""
    if rating.overheated:
        yield Failure(
            f"The plastic runs too hot: {'; '.join(rating.overheated)}. "
            "Lubricate it, or use larger teeth or less speed."
        )
    cautions = [entry for entry in rating.outside if not isinstance(entry, Overheated | Note)]
    notes = [entry for entry in rating.outside if isinstance(entry, Note)]
    if cautions:
        yield f"The rating is outside the range of {rating.method}: {'; '.join(cautions)}."
    if notes:
        yield Note(f"The rating is outside the range of {rating.method}: {'; '.join(notes)}.")


def _unused_key_warnings(rating: StrengthRating, duty: Duty) -> Iterator[str]:
    """Warn of each key of `[load]` that was given, and that the standard never asked for.

    A set does that for all its pairs together.
    """
    if not duty.in_set:
        for name in rating.unused:
            yield idle(f"load.{name}", f"{rating.method} does not use it for this pair")


def _crowning_warnings(rating: StrengthRating, standard: Standard, duty: Duty, required: Safeties) -> Iterator[str]:
    """Warn where a bevel pair has its safeties only because its profile crowning was assumed to be low."""
    if "profile_crowning" not in rating.assumed or rating.shortfalls(required):
        return
    crowned = replace(duty.with_blank_record(), load=duty.load.model_copy(update={"profile_crowning": "high"}))
    with np.errstate(all="ignore"):
        shortfalls = _strength_rating(standard(crowned), crowned).shortfalls(required)
    if shortfalls:
        worst = min(shortfalls, key=lambda shortfall: shortfall.safety / shortfall.required)
        yield (
            f"The profile crowning was taken to be low, as in vehicles. If it is high, as in industrial gears, the "
            f"{worst}. Give load.profile_crowning."
        )

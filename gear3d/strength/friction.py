"""The coefficients of friction that are assumed between flanks. All but that of oiled metals are from VDI 2736."""

from collections.abc import Sequence

from gear3d.strength.materials import Material

_OILED_METALS = 0.05
_LUBRICATED = {"oil": 0.04, "grease": 0.09}
_DRY_ON_METAL = 0.2
_DRY_PLASTICS = {("POM", "POM"): 0.28, ("PA66", "POM"): 0.18, ("PA66", "PA66"): 0.4}


def _names(materials: Sequence[Material]) -> tuple[str, str]:
    first, second = sorted(material.name for material in materials)
    return first, second


def has_dry_friction(materials: Sequence[Material]) -> bool:
    """Tell whether the guideline has a figure for two materials that run dry."""
    return _names(materials) in _DRY_PLASTICS or not all(material.plastic for material in materials)


def usual_friction(materials: Sequence[Material], lubricant: str | None) -> float:
    """Return the friction between two materials. With no lubricant named, metals run in oil and plastics dry."""
    is_plastic = [material.plastic for material in materials]
    if not any(is_plastic) and lubricant in (None, "oil"):
        return _OILED_METALS
    if lubricant in _LUBRICATED:
        return _LUBRICATED[lubricant]
    if not all(is_plastic):
        return _DRY_ON_METAL
    return _DRY_PLASTICS.get(_names(materials), max(_DRY_PLASTICS.values()))

"""The limits of a member's bore, hub and steps, for the report. The solid keeps their nominal sizes."""

from collections.abc import Mapping
from typing import Any

from gear3d.designs.body import step_tables
from gear3d.errors import Refusal
from gear3d.kinds.kind import Figures
from gear3d.precision.fits import limits_of


def _limits(key: str, fit: str, size: float) -> list[float]:
    try:
        return limits_of(fit, size)
    except Refusal as refusal:
        raise Refusal(f"{key}: {refusal}") from None


def _with_limits(key: str, step: Mapping[str, Any], figures: Figures) -> Figures:
    if not step["fit"]:
        return figures
    return figures | {"limits": _limits(f"{key}.fit", step["fit"], step["diameter"])}


def with_fits(figures: Figures, keys: Mapping[str, Any]) -> Figures:
    """Return a member's figures, with the least and greatest diameters of all that its table gives a fit."""
    figures = dict(figures)
    if keys.get("bore_fit"):
        figures["bore_limits"] = _limits("bore_fit", keys["bore_fit"], keys["bore"])
    if (hub := keys.get("hub")) and hub["fit"]:
        figures["hub_limits"] = _limits("hub.fit", hub["fit"], hub["diameter"])
    for stem in filter(keys.get, ("shaft", "front_shaft")):
        steps = step_tables(keys, stem)
        figures[stem] = [_with_limits(*item, step) for item, step in zip(steps.items(), figures[stem], strict=True)]
    return figures

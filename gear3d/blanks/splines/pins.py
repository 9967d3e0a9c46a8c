"""A spline's size over two pins, or between them. Lengths are mm."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from gear3d.blanks.splines.sizes import Sizes
from gear3d.errors import Unsound
from gear3d.numerics import involute
from gear3d.tolerances import LIMIT

_TRIED = np.linspace(1.2, 3.2, 101)  # modules
_STEEPEST = 1.5  # radians, of the involute's pressure angle
_MARGIN = 0.02  # modules by which a pin stands proud of the tips, and touches within the ends of the involute


def _centre_angle(sizes: Sizes, pin: float) -> float:
    """Return the involute's pressure angle at the pin's centre; 0 if the pin cannot lie on the involutes."""
    wanted = sizes.base_half_angle + sizes.outward * pin / (2 * sizes.base_radius)
    if sizes.is_external:
        wanted -= np.pi / sizes.teeth
    if not 0 < wanted < involute(_STEEPEST):
        return 0.0
    return float(brentq(lambda angle: involute(angle) - wanted, 0.0, _STEEPEST))


def size_with_pins(sizes: Sizes, pin: float, width: float) -> float:
    """Return the size over or between two pins, where the teeth have some width."""
    circle = 2 * sizes.base_radius / np.cos(_centre_angle(replace(sizes, width=width), pin))
    across = circle * np.cos(np.pi / (2 * sizes.teeth)) if sizes.teeth % 2 else circle
    return float(across + sizes.outward * pin)


def _touch(sizes: Sizes, pin: float) -> float:
    """Return the radius at which a pin touches the involutes, or NaN if it cannot measure the spline."""
    angle = _centre_angle(sizes, pin)
    centre = sizes.base_radius / np.cos(angle)
    along = sizes.base_radius * np.tan(angle) - sizes.outward * pin / 2
    touch = float(np.hypot(sizes.base_radius, along))
    margin = _MARGIN * (sizes.module or 0.0)
    inner, outer = sorted((sizes.form / 2, (sizes.tip_form or sizes.tip) / 2))
    is_on_flank = angle and along > 0 and inner + margin < touch < outer - margin
    is_proud = sizes.outward * (centre - sizes.tip / 2) + pin / 2 > margin
    clears_root = sizes.outward * (centre - sizes.root / 2) - pin / 2 > LIMIT
    return touch if is_on_flank and is_proud and clears_root else np.nan


def _suits(sizes: Sizes, pin: float) -> bool:
    """Tell whether a pin serves as it is built, and at both limits."""
    return all(np.isfinite(_touch(replace(sizes, width=width), pin)) for width in (sizes.width, *(sizes.limits or ())))


def pin_for(sizes: Sizes, typed: float | None) -> float | None:
    """Choose the pins: those that were typed, or the standard's, or a round size that touches near mid-flank.

    There are none for straight sides, which do not hold a pin between them.
    """
    if not sizes.module:
        return None
    if (wanted := typed or sizes.usual_pin) and _suits(sizes, wanted):
        return wanted
    middle = (sizes.form + sizes.tip) / 4
    touches = {pin: _touch(sizes, pin) for pin in {float(f"{share * sizes.module:.2g}") for share in _TRIED}}
    ranked = sorted((abs(touch - middle), pin) for pin, touch in touches.items() if np.isfinite(touch))
    best = next((pin for _, pin in ranked if _suits(sizes, pin)), None)
    if typed:
        raise Unsound(
            f"pin_diameter: {typed:g} mm does not rest on the involutes, clear of the root and proud of the tips",
            f"Use {best:g} mm" if best else "Remove it",
            {"pin_diameter": best} if best else {},
        )
    return best

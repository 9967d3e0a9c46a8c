"""The table of a spline, in a bore or on a step of a shaft."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from gear3d.designs.table import Also, Table, key, size

Standard = Literal["ISO 4156", "ANSI B92.1", "DIN 5480", "ISO 14"]

# What a standard's name may begin with, in small letters and without spaces or marks.
_NAMES: dict[Standard, str] = {
    "ISO 4156": r"(din|bs|en)*(iso)?4156.*",
    "ANSI B92.1": r"(ansi|sae|asme)*b?921.*|ansi",
    "DIN 5480": r"(din)?5480.*",
    "ISO 14": r"(din|bs|en)*iso14(\d{4})?",
}
_OF_INVOLUTES = ("module", "diametral_pitch", "pressure_angle", "root", "fit", "tolerance_class", "pin_diameter")
_NOT_TAKEN: dict[Standard, tuple[str, ...]] = {
    "ISO 4156": ("diameter", "series"),
    "ANSI B92.1": ("diameter", "series", "engaged_length"),
    "DIN 5480": ("series", "engaged_length"),
    "ISO 14": (*_OF_INVOLUTES, "engaged_length"),
}


def _standard_named(typed: Any) -> Any:
    bare = re.sub(r"[\W_]", "", str(typed).lower())
    return next((name for name, pattern in _NAMES.items() if re.fullmatch(pattern, bare)), typed)


def _first_pitch(typed: Any) -> Any:
    """Read a pitch such as 16/32, whose second number is always twice the first."""
    if isinstance(typed, str) and (both := re.fullmatch(r"\s*(\d+\.?\d*)\s*/\s*(\d+\.?\d*)\s*", typed)):
        if float(both[2]) != 2 * float(both[1]):
            raise ValueError("the second number of a pitch is twice the first, as in 16/32. Give the first alone")
        return float(both[1])
    return typed


class Spline(Table):
    """A spline. A shaft has a tooth on +X, and a bore a space."""

    standard: Annotated[Standard, BeforeValidator(_standard_named), Also(str)] = key(
        ..., "Its standard. ISO 14 has straight sides, and the others involutes."
    )
    teeth: int = key(..., "The number of teeth.", ge=6, le=200)
    module: float | None = size(None, "The size of involute teeth.")
    diametral_pitch: Annotated[float | None, BeforeValidator(_first_pitch), Also(str)] = key(
        None, 'In place of `module`: 16, or `"16/32"`.', "1/inch", gt=0
    )
    diameter: float | None = size(None, "DIN 5480's reference diameter, or ISO 14's minor diameter.")
    series: Literal["light", "medium"] | None = key(None, "ISO 14's series, where both have the size.")
    pressure_angle: float | None = key(None, "30, 37.5 or 45. By default 30.", "°")
    root: Literal["flat", "fillet"] | None = key(None, "The root's form. By default flat, where the standard has that.")
    fit: str | None = key(
        None, "The fit's letter, perhaps with its class: `f`, `5f` or `5H`. For ANSI B92.1, `side` or `major`."
    )
    tolerance_class: int | None = key(
        None, "The tolerance class. By ISO 4156 the teeth are then built in the middle of its limits.", ge=4, le=12
    )
    engaged_length: float | None = size(
        None, "The length for ISO 4156's tolerance of lead. By default half the pitch diameter."
    )
    limits: tuple[float, float] | None = size(
        None, "The least and greatest actual tooth thickness, or space width in a bore. It is built midway.", le=None
    )
    major_diameter: float | None = size(None, "A major diameter in place of the standard's.")
    minor_diameter: float | None = size(None, "A minor diameter in place of the standard's.")
    pin_diameter: float | None = size(None, "The diameter of the measuring pins. By default one that suits.")
    allowance: float | None = size(None, "Play for a printer: every surface stands back by half of this.", ge=-5)

    @model_validator(mode="before")
    @classmethod
    def _class_from_fit(cls, given: Any) -> Any:
        """Split a fit such as 5f, as a drawing has it, into its class and its letter."""
        fit = given.get("fit") if isinstance(given, dict) else None
        if not isinstance(fit, str) or not (number := re.search(r"\d+", fit)):
            return given
        if given.get("tolerance_class") not in (None, int(number[0])):
            raise ValueError("fit and tolerance_class give different classes. Remove one")
        return given | {"fit": fit.replace(number[0], "", 1).strip() or None, "tolerance_class": int(number[0])}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in _NOT_TAKEN[self.standard]:
            if getattr(self, name) is not None:
                raise ValueError(f"{name}\0is not a key of {self.standard}. Remove it")
        if self.standard != "ISO 14" and bool(self.module) == bool(self.diametral_pitch):
            raise ValueError("give the size of its teeth as either module or diametral_pitch")
        if self.standard == "DIN 5480" and not self.diameter:
            raise ValueError("diameter\0is missing. Give the reference diameter: the 30 of W 30 x 2 x 14")
        if self.limits and not 0 < self.limits[0] <= self.limits[1]:
            raise ValueError("limits\0must be two positive sizes, the lesser first")
        if self.engaged_length and (self.limits or not self.tolerance_class):
            raise ValueError("engaged_length\0needs a tolerance_class, and no limits. Remove it")
        return self

"""The `[profile]` table of a cylindrical pair: any one of several ways to say what the rack is."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from gear3d.designs.table import Also, Table, key, size

Pairs = Annotated[tuple[tuple[float, float], ...], Field(min_length=1, max_length=10_000)]
Shift = Annotated[float, Field(ge=-2, le=3)]
_SOURCES = ("rack", "points", "fourier", "pinion_flank", "gear_flank", "line_of_action", "rack_angle")
_ONLY_FOR = {
    "pressure_angle": "involute",
    "rolling_radius": "cycloidal",
    "harmonics": "roots",
}


def _both(shift: Any) -> Any:
    if isinstance(shift, dict) and shift.keys() <= {"pinion", "gear"}:
        return shift.get("pinion", 0), shift.get("gear", 0)
    return (shift, -shift) if isinstance(shift, int | float) else shift


Shifts = Annotated[tuple[Shift, Shift], BeforeValidator(_both), Also(float | dict[Literal["pinion", "gear"], float])]


class Curve(Table):
    """A curve, as two formulas of u. That runs from 0 to 1."""

    x: str | float = key(..., "A formula of u.", "mm")
    y: str | float = key(..., "A formula of u.", "mm")


class RackCurve(Table):
    """A rack, as two formulas of u, in modules. From u = 0 to 1 it runs through one whole pitch, or up one flank."""

    along: str = key(..., "The distance along the pitch line, as a formula of u.")
    height: str = key(..., "The height above that line, toward the pinion's tips.")


class OtherFlank(Table):
    """The pinion's clockwise flank, where a tooth's two flanks differ. Give one of these keys, as above."""

    pressure_angle: float | None = key(None, "An involute's normal pressure angle.", "°", ge=5, le=45)
    pinion_flank: Pairs | Curve | str | None = key(None, "", "mm or path")
    gear_flank: Pairs | Curve | str | None = key(None, "", "mm or path")
    line_of_action: Pairs | Curve | str | None = key(None, "", "mm or path")
    rack_angle: str | None = key(None, "A formula of u, as `profile.rack_angle` is.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError(f"give exactly one of {', '.join(type(self).model_fields)}")
        return self


class Profile(Table):
    """The shape of the teeth. Give at most one of the first seven keys."""

    rack: RackCurve | str | None = key(
        None,
        "`involute` (the default), `cosine`, `cycloidal`, `roots`, `semicircles`, "
        "or a formula: height in modules, of u in pitches.",
    )
    points: Pairs | str | None = key(
        None, "One pitch of a smooth rack as `[u, height]` pairs, or a CSV of them.", "path"
    )
    fourier: Pairs | None = key(
        None, "A rack's series in modules: `[cos, sin]` amplitudes of each harmonic from the first."
    )
    pinion_flank: Pairs | Curve | str | None = key(
        None, "One flank as `[x, y]` about the pinion's centre, or a CSV.", "mm or path"
    )
    gear_flank: Pairs | Curve | str | None = key(
        None, "One flank as `[x, y]` about the gear's centre, or a CSV.", "mm or path"
    )
    line_of_action: Pairs | Curve | str | None = key(
        None,
        "The path of contact as `[x, y]` from the pitch point, x toward the gear, or a CSV. A closed one must roll "
        "one pitch.",
        "mm or path",
    )
    rack_angle: str | None = key(
        None, "Degrees between pitch line and flank, as a formula of u pitches rolled. 70 is an involute."
    )
    pressure_angle: Annotated[float | None, Also(tuple[float, float])] = key(
        None,
        "An involute's normal pressure angle. By default 20. Two, in brackets, set `other_flank` too.",
        "°",
        ge=5,
        le=45,
    )
    profile_shift: Shifts | None = key(
        None,
        "The profile shift in modules: one number, onto the pinion and off the gear; or for an involute `[pinion, "
        "gear]`, each adding metal.",
    )
    addendum_factor: float | None = key(
        None, "The addendum in modules, where the rack does not fix it. By default 1.", gt=0.1, le=3
    )
    clearance_factor: float | None = key(
        None,
        "The clearance in modules. By default 0.25; a wave's tips are turned down instead, by half the backlash.",
        ge=0,
        le=1,
    )
    edge_radius: float | None = size(None, "The tool's edge radius. By default 0.38 modules, or as much as fits.", ge=0)
    rolling_radius: float | None = size(
        None,
        "The radius of a cycloidal rack's rolling circle. By default a quarter of the pinion's diameter; module/4 "
        "gives whole lobes.",
    )
    harmonics: int | None = key(None, "The number of terms in the series for `roots`. By default 3.", ge=1, le=99)
    other_flank: OtherFlank | None = key(None, "")

    @model_validator(mode="before")
    @classmethod
    def _two_angles(cls, given: Any) -> Any:
        angles = given.get("pressure_angle") if isinstance(given, dict) else None
        if not isinstance(angles, list | tuple) or len(angles) != 2 or given.get("other_flank"):
            return given
        other = {"other_flank": {"pressure_angle": angles[1]}} if angles[0] != angles[1] else {}
        return given | {"pressure_angle": angles[0]} | other

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(given := [name for name in _SOURCES if getattr(self, name) is not None]) > 1:
            raise ValueError(f"{given[0]} and {given[1]} each fix the rack. Give one of them")
        for name, rack in _ONLY_FOR.items():
            if getattr(self, name) is not None and first_name(self) != rack:
                raise ValueError(f'{name} needs rack = "{rack}"')
        return self


def source_of(profile: Profile) -> str:
    """The key that says what the rack is."""
    return next((name for name in _SOURCES if getattr(profile, name) is not None), "rack")


def first_name(profile: Profile) -> str:
    """Return the name of the key that gives the profile; or for `rack` itself, its value."""
    if (source := source_of(profile)) != "rack":
        return source
    return "rack curve" if isinstance(profile.rack, RackCurve) else (profile.rack or "involute").strip().lower()


def rack_name(profile: Profile) -> str:
    """Name the teeth as a whole. Those with two different involutes are no "involute", whose sizes have formulas."""
    return "two flanks" if profile.other_flank else first_name(profile)

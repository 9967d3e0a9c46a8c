"""The `[load]` table, and what a member is made of."""

from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError, model_validator

from gear3d.designs.table import Table, dumped, key, refusal

MaterialName = Literal[
    "case-hardened steel", "nitrided steel", "induction-hardened steel", "through-hardened steel", "carbon steel",
    "mild steel", "nodular iron", "grey iron", "bronze", "aluminium", "POM", "PA66", "PLA", "PETG",
]  # fmt: skip
Microns = Annotated[float, Field(gt=0, le=1000)]
Contacts = Annotated[int, Field(ge=1, le=100)]


class Properties(Table):
    """A material of your own. With `like`, the keys that are left out are that material's."""

    name: str | None = key(None, "What the drawing calls it, such as `42CrMo4`.", max_length=100)
    like: MaterialName | None = key(None, "The material whose figures fill in those that are left out.")
    youngs_modulus: float | None = key(None, "The modulus of elasticity. By default steel's.", "MPa", ge=10, le=1e6)
    poisson_ratio: float | None = key(None, "Poisson's ratio. By default 0.3.", ge=0, le=0.48)
    density: float | None = key(None, "The density, for the dynamic factor.", "kg/m³", ge=100, le=25_000)
    hardness: float | None = key(
        None, "The hardness, which sets the limits of a steel or an iron.", "HV or HBW", ge=50, le=1200
    )
    root_limit: float | None = key(None, "σ_Flim: half the stress that a root endures.", "MPa", gt=0, le=2000)
    contact_limit: float | None = key(None, "σ_Hlim: the contact stress that a flank endures.", "MPa", gt=0, le=4000)
    wear_coefficient: float | None = key(None, "A plastic's coefficient of wear.", "mm³/(N m)", gt=0, le=1)


class _Loading(Table):
    """The keys that the loads of pairs and of sets share."""

    torque: float | None = key(None, "The torque on the pinion.", "N m", gt=0, le=1e9)
    power: float | None = key(None, "The power, with `speed`, in place of `torque`.", "kW", gt=0, le=1e7)
    speed: float | None = key(
        None, "The pinion's speed. Without it, speed is taken to have no effect.", "1/min", gt=0, le=1e6
    )
    hours: float | None = key(
        None, "The life, which needs `speed`. Without it, a metal's endurance limit holds.", gt=0, le=1e7
    )
    application_factor: float | None = key(None, "K_A, for shocks. By default 1.", ge=1, le=10)
    side: Literal["drive", "coast"] = key("drive", "The flanks that bear the load.")
    dynamic_factor: float | None = key(None, "K_v, in place of the standard's estimate.", ge=1, le=10)
    face_load_factor: float | None = key(None, "K_Hβ, in place of the standard's estimate.", ge=1, le=10)
    transverse_load_factor: float | None = key(None, "K_Hα, in place of the standard's estimate.", ge=1, le=10)
    quality: int | None = key(
        None,
        "The accuracy grade of a member that has no `quality`. By default 7. The coarsest grade is rated.",
        ge=2,
        le=12,
    )
    pitch_deviation: Microns | None = key(None, "The larger f_pt of the two members, in place of the grade's.", "µm")
    flank_roughness: Microns | tuple[Microns, Microns] | None = key(
        None, "The flanks' roughness Rz; or `[pinion, gear]`. By default 6.", "µm"
    )
    root_roughness: Microns | tuple[Microns, Microns] | None = key(
        None, "The roots' roughness Rz; or `[pinion, gear]`. By default 16.", "µm"
    )
    lubricant: Literal["oil", "grease", "dry"] | None = key(
        None, "The lubricant. By default oil, but dry for a plastic."
    )
    viscosity: float | None = key(None, "The oil's viscosity at 40 °C. By default 150.", "mm²/s", ge=5, le=5000)
    friction: float | None = key(
        None,
        "The coefficient of friction. By default a worm's own; and for a plastic's heat, that of VDI 2736.",
        ge=0,
        le=1,
    )
    temperature: float | None = key(
        None, "The temperature around a plastic gear, or of its oil. By default 20.", "°C", ge=-60, le=250
    )
    housing_resistance: float | None = key(
        None, "The thermal resistance of a plastic gear's housing. By default 0, which is open.", "K/W", ge=0
    )
    mounting: Literal["straddled", "one overhung", "both overhung"] | None = key(
        None, "How bevel gears sit in their bearings. By default one overhung."
    )
    profile_crowning: Literal["low", "high"] | None = key(
        None,
        "The class of a bevel pair's crowning: low as in vehicles, or high as in industrial gears. It sets ISO "
        "10300's load-sharing exponent to 3 or 1.5. By default low.",
    )
    web: float | None = key(
        None, "The thickness of a cylindrical gear's web, as a share of its face width. By default 1.", ge=0.2, le=1.2
    )

    driver: ClassVar[str] = "pinion"  # what messages call the member that the load is on

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.torque is None) == (self.power is None):
            raise ValueError(f"give either torque, in N m on the {self.driver}, or power with speed")
        if self.speed is None and (self.power or self.hours):
            raise ValueError(f"{'power' if self.power else 'hours'} needs speed, the {self.driver}'s turns in a minute")
        return self


class Load(_Loading):
    """The duty of a pair, for `check`, `view` and `size`. It changes no solid, and `units` does not apply to it."""

    elsewhere: ClassVar[dict[str, str]] = {
        "mesh_load_factor": "It is for sets, whose meshes share a torque. For a pair, raise load.application_factor"
    }

    contacts: tuple[Contacts, Contacts] | None = key(None, "How often each member's teeth are loaded in a turn.")
    alternating: tuple[bool, bool] | None = key(
        None, "Whether each member's teeth are bent both ways, as an idler's are."
    )


def _one_for_all(value: Any) -> Any:
    if isinstance(value, list | tuple):
        raise ValueError("a set has no one pinion and gear. Give one value, for all its gears")
    return value


_FOR_ALL = BeforeValidator(_one_for_all)


class SetLoad(_Loading):
    """The duty of a set, on its input. It changes no solid, and `units` does not apply to it."""

    elsewhere: ClassVar[dict[str, str]] = {
        "contacts": "A set counts how often each gear is loaded by itself. Remove it"
    }
    driver: ClassVar[str] = "input"

    torque: float | None = key(None, "The torque on the input.", "N m", gt=0, le=1e9)
    speed: float | None = key(
        None, "The input's speed. Without it, speed is taken to have no effect.", "1/min", gt=0, le=1e6
    )
    side: Literal["drive", "coast"] = key(
        "drive", "The way that the input turns: on the drive side if it is a pinion, and else anticlockwise."
    )
    flank_roughness: Annotated[Microns | None, _FOR_ALL] = key(None, "The flanks' roughness Rz. By default 6.", "µm")
    root_roughness: Annotated[Microns | None, _FOR_ALL] = key(None, "The roots' roughness Rz. By default 16.", "µm")
    friction: float | None = key(
        None,
        "The coefficient of friction in every mesh. By default a worm's own, 0.05 for metals in oil, and else that of "
        "VDI 2736.",
        ge=0,
        le=1,
    )
    alternating: Annotated[bool | None, _FOR_ALL] = key(
        None,
        "Whether the torque keeps reversing, so that all teeth are bent both ways, as a planet's are.",
    )
    mesh_load_factor: float | None = key(
        None,
        "K_γ: how much more than an equal share the hardest-worked planet bears. By default 1.1 for up to three, and "
        "1.25, 1.35, 1.44 and 1.47 for four to seven.",
        ge=1,
        le=10,
    )


def torque_of(load: Load | SetLoad) -> float:
    """Return the torque on the pinion, or on a set's input, in N m."""
    return load.torque or float(1000 * (load.power or 0.0) / (np.pi * (load.speed or 0.0) / 30))


def with_torque(keys: dict[str, Any] | None, torque: float, table: type[Load | SetLoad] = Load) -> dict[str, Any]:
    """The keys of a load, or of none, with another torque."""
    try:
        return dumped(table.model_validate((keys or {}) | {"torque": torque, "power": None}))
    except ValidationError as error:
        raise refusal(error) from None

"""A pair's strength rating as plain values, which give the `rating` section of a report."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from gear3d.strength.duty import Overheated

Criterion = Literal["root", "contact"]
"""How a tooth fails: it breaks at the root, or its flank pits under the contact stress."""

CRITERIA: tuple[Criterion, Criterion] = ("root", "contact")

Safeties = tuple[float, float]
"""A safety factor for each of the `CRITERIA`."""


class Shortfall(NamedTuple):
    """A safety factor that is less than the one required."""

    member: str  # its name
    criterion: Criterion
    safety: float
    required: float

    def __str__(self) -> str:
        """Say which safety it is. The figure is never rounded up to the limit that it misses."""
        limit = min(self.required, 1.0) if self.safety < 1 else self.required
        return f"{self.member}'s {self.criterion} safety is {min(self.safety, limit - 0.01):.2f}"


@dataclass(frozen=True)
class StressRating:
    """One stress beside what the material endures, in MPa. A figure that is not known is None."""

    stress: float | None
    strength: float | None
    safety: float | None


@dataclass(frozen=True)
class MemberRating:
    """The rating of one member of a pair."""

    name: str
    material: str
    material_source: str
    nominal_root_stress: float | None
    root: StressRating
    contact: StressRating
    further_figures: dict[str, float | None]  # those of one standard only, such as a plastic's temperatures

    @property
    def has_limits(self) -> bool:
        """Whether its material's strength is known: at the root, or on the flank if no root is rated."""
        return (self.root if self.root.stress else self.contact).safety is not None

    def against(self, criterion: Criterion) -> StressRating:
        """Return the rating of the root, or that of the flank."""
        return self.root if criterion == "root" else self.contact

    def as_json(self) -> dict[str, Any]:
        return {
            "material": self.material,
            "material_source": self.material_source,
            "nominal_root_stress": self.nominal_root_stress,
            "root_stress": self.root.stress,
            "root_strength": self.root.strength,
            "root_safety": self.root.safety,
            "contact_stress": self.contact.stress,
            "contact_strength": self.contact.strength,
            "contact_safety": self.contact.safety,
            **self.further_figures,
        }


@dataclass(frozen=True)
class StrengthRating:
    """What a standard says of a pair under its load. Stresses are in MPa."""

    method: str
    nominal_contact_stress: float
    contact_stress: float  # the greater of the two members'
    members: tuple[MemberRating, MemberRating]
    factors: dict[str, float | None]  # by symbol, which ends in 1 or 2 if each member has its own
    assumed: dict[str, Any]  # the keys of `[load]` that were needed and not given
    outside: tuple[str, ...]  # the ways in which the pair lies outside the standard's range
    unused: tuple[str, ...] = ()  # the keys of `[load]` that were given, and that the standard never asked for
    warnings: tuple[str, ...] = ()

    @property
    def overheated(self) -> list[str]:
        """The entries of `outside` which say that a plastic runs too hot."""
        return [entry for entry in self.outside if isinstance(entry, Overheated)]

    def shortfalls(self, required: Safeties) -> list[Shortfall]:
        """List the safeties that are known, and less than those required."""
        shortfalls = []
        for member in self.members:
            for criterion, least in zip(CRITERIA, required, strict=True):
                safety = member.against(criterion).safety
                if safety is not None and safety < least:
                    shortfalls.append(Shortfall(member.name, criterion, safety, least))
        return shortfalls

    def as_json(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "nominal_contact_stress": self.nominal_contact_stress,
            "contact_stress": self.contact_stress,
            **{member.name: member.as_json() for member in self.members},
            "factors": dict(self.factors),
            "assumed": deepcopy(self.assumed),
            "outside": [str(entry) for entry in self.outside],
        }


@dataclass(frozen=True)
class Unrated:
    """The result for a pair that no standard covers."""

    reason: str
    warnings: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {"method": None, "reason": self.reason}

"""A design at one size, judged by the ratings of its pairs."""

from typing import NamedTuple

import numpy as np

from gear3d.advice.scaling import Keys
from gear3d.building.analysing import duty_of, standard_of
from gear3d.building.built import BuiltDesign
from gear3d.building.set_analysing import in_meshes, load_warnings
from gear3d.building.set_loading import shared_load
from gear3d.building.sets import Built, BuiltSet
from gear3d.errors import Refusal
from gear3d.strength.duty import Duty
from gear3d.strength.report import rate_strength
from gear3d.strength.results import CRITERIA, Safeties, Shortfall, StrengthRating, Unrated

_CRITERIA = {"root": "root strength", "contact": "flank strength"}
INSTEAD = "Sweep module, and plot loaded.gear.root_stress"


class Sized(NamedTuple):
    """A design at one size, with its rating."""

    keys: Keys
    safeties: Safeties  # the least of root and of flank; inf where none is known
    wanted: Safeties
    warnings: list[str]
    unmet: dict[str, str]  # each criterion that this size misses, and how
    scaled: tuple[str, ...] = ()  # the keys that changed with the size
    reason: str = ""  # why no smaller size will do
    size: str = ""  # its key, as it is typed

    @property
    def overload(self) -> float:
        """The factor by which the torque is too great. Root stress grows as the torque, pressure as its root."""
        if "heat" in self.unmet:
            return np.inf
        with np.errstate(divide="ignore"):
            root, contact = np.divide(self.wanted, self.safeties)
        return float(max(root, contact**2))


Asked = tuple[float | None, float | None]
"""The least safeties of root and flank, where the user gave them."""


class _RatedPair(NamedTuple):
    rating: StrengthRating | Unrated
    wanted: Safeties


def _ratings(built: Built, asked: Asked) -> tuple[dict[str, _RatedPair], list[str]]:
    """Rate a pair, under the name "", or each pair of a set. Return all warnings too."""

    def rated_pair(pair: BuiltDesign, duty: Duty) -> _RatedPair:
        root, contact = (given or usual for given, usual in zip(asked, duty.usual_safeties, strict=True))
        return _RatedPair(rate_strength(standard_of(pair), duty, (root, contact)), (root, contact))

    if not isinstance(built, BuiltSet):
        pair = rated_pair(built, duty_of(built.keys))
        return {"": pair}, [*built.warnings, *pair.rating.warnings]
    load = shared_load(built, built.keys["load"])
    pairs = {name: rated_pair(pair.built, load.duties[name]) for name, pair in built.pairs.items()}
    of_meshes = in_meshes(built, {name: pair.rating.warnings for name, pair in pairs.items()})
    return pairs, [*built.warnings, *of_meshes, *load_warnings(load, [pair.rating for pair in pairs.values()])]


def rated(built: Built, keys: Keys, asked: Asked, settled: int = 0, must_rate: bool = False) -> Sized:
    """Judge a design by its weakest pairs, of those that have a rating. So many at its start are `settled`."""
    pairs, warnings = _ratings(built, asked)
    judged = dict(list(pairs.items())[settled:])
    ratings = {name: pair.rating for name, pair in judged.items() if isinstance(pair.rating, StrengthRating)}
    for pair in judged.values():
        if isinstance(pair.rating, Unrated) and must_rate:
            raise Refusal(f"there is no rating to size it by: {pair.rating.reason}. {INSTEAD}")
    if must_rate and any(not member.has_limits for rating in ratings.values() for member in rating.members):
        raise Refusal("no limits are known for a member's material. Give root_limit and contact_limit in its table")

    def weakest(index: int) -> tuple[float, float]:
        """Return the safety against one criterion that is least beside the one wanted, and that one."""
        of_pairs = [
            (_least([member.against(CRITERIA[index]).safety for member in rating.members]), pairs[name].wanted[index])
            for name, rating in ratings.items()
        ]
        return min(of_pairs, key=lambda both: both[0] / both[1])

    (root, least_root), (contact, least_contact) = weakest(0), weakest(1)
    overheated = [_in_words_of(built, name, entry) for name, rating in ratings.items() for entry in rating.overheated]
    shortfalls = [
        shortfall._replace(member=_in_words_of(built, name, shortfall.member))
        for name, rating in ratings.items()
        for shortfall in rating.shortfalls(pairs[name].wanted)
    ]
    unmet = _unmet(overheated, shortfalls)
    return Sized(keys, (root, contact), (least_root, least_contact), warnings, unmet)


def _in_words_of(built: Built, pair: str, message: str) -> str:
    return built.pairs[pair].names.reworded(message) if isinstance(built, BuiltSet) else message


def _least(safeties: list[float | None]) -> float:
    return min((safety for safety in safeties if safety is not None), default=np.inf)


def _unmet(overheated: list[str], shortfalls: list[Shortfall]) -> dict[str, str]:
    """Say how each criterion is missed, by its worst member."""
    unmet = {"heat": overheated[0]} if overheated else {}
    for shortfall in sorted(shortfalls, key=lambda shortfall: shortfall.safety, reverse=True):
        if shortfall.safety or not overheated:  # a safety of 0 only repeats that a plastic is too hot
            unmet[_CRITERIA[shortfall.criterion]] = f"the {shortfall}, for {shortfall.required:g}"
    return unmet

"""Remedies: keys that mend a refusal, an undercut or a default that gave way. Each has been built."""

from contextlib import suppress

import numpy as np

from gear3d.advice.moves import as_remedy, rounded
from gear3d.advice.remedy_search import MOST_BUILDS, RemedySearch
from gear3d.advice.search import trial, with_keys
from gear3d.building.built import BuiltDesign
from gear3d.building.effort import Effort, OutOfEffort
from gear3d.building.given_way import GivenWay
from gear3d.building.sets import Built
from gear3d.designs.design import Design
from gear3d.designs.table import INCH
from gear3d.errors import Refusal, Remedy, Undercut, Unsound, as_flags
from gear3d.progress import progress

_EDGE_RADIUS_SHARES = (1.0, 0.6)  # of the usual edge radius, tried in turn where that gave way


def advice_for_warnings(design: Design, built: Built) -> dict[str, str]:
    """Try other keys against some of a design's warnings. Return a sentence with the outcome, for each of those."""
    advice: dict[str, str] = {}
    if not isinstance(built, BuiltDesign):
        return advice
    if built.undercut_warnings:
        sound_tips = tuple(name for name in built.train.parts if name not in built.thin_tips)
        remedy = against_undercut(design, next(iter(built.undercut_warnings)), sound_tips)
        sentence = f"Try {as_flags(remedy)}" if remedy else "No remedy was found that keeps the counts of teeth."
        advice |= dict.fromkeys(built.undercut_warnings.values(), sentence)
    for default in built.given_way:
        if default.is_edge_radius:
            remedy = against_sharper_tool(design, default)
            sentence = f"Try {as_flags(remedy)}" if remedy else "A lower addendum may leave room for more."
            advice[default.warning] = sentence
    return advice


def against_refusal(design: Design, fault: Unsound) -> Remedy | None:
    """Find keys with which a refused design builds."""
    with progress("Trying remedies", MOST_BUILDS) as show:
        moves = RemedySearch(design, Effort(show=show)).run(fault)
    return as_remedy(design, moves) if moves else None


def against_undercut(design: Design, member: str, sound_tips: tuple[str, ...]) -> Remedy | None:
    """Find keys with which no member is undercut, and those in `sound_tips` keep their top lands."""
    with progress("Trying remedies for undercut", MOST_BUILDS) as show:
        # A glance shows undercut, so at first only the answer is built.
        search = RemedySearch(design, Effort(show=show), against_undercut=True, at_a_glance=True, sound_tips=sound_tips)
        moves = search.run(Undercut.of(member))
        search.at_a_glance = False
        with suppress(OutOfEffort):
            if moves and not isinstance(search.result(moves), Refusal):
                return as_remedy(design, moves)
        moves = search.run(Undercut.of(member))
    return as_remedy(design, moves) if moves else None


def against_sharper_tool(design: Design, edge_radius: GivenWay) -> Remedy | None:
    """Find keys that keep the usual edge radius, or most of it. Once the radius is given, the roots give way to it."""
    if not edge_radius.usual:
        return None
    unit = INCH if design.units == "inch" else 1.0
    for share in _EDGE_RADIUS_SHARES:
        radius = share * edge_radius.usual
        if radius <= edge_radius.used:
            break
        remedy: Remedy = {edge_radius.key: rounded(radius / unit, digits=3)}
        with progress("Trying a larger edge radius"):
            built = trial(with_keys(design, remedy))
        if isinstance(built, BuiltDesign):
            return remedy | {default.key: np.round(default.used, 6).tolist() for default in built.given_way}
    return None

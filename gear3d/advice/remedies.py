"""Remedies: keys that mend a refusal, an undercut or a default that gave way. Each has been built."""

from contextlib import suppress

import numpy as np

from gear3d.advice.moves import Move, Moves, as_remedy, joined, rounded
from gear3d.advice.remedy_search import MOST_BUILDS, RemedySearch, in_keys_of_set
from gear3d.advice.search import trial, with_keys
from gear3d.building.built import BuiltDesign
from gear3d.building.effort import Effort, OutOfEffort
from gear3d.building.given_way import GivenWay
from gear3d.building.sets import Built, BuiltSet
from gear3d.designs.design import Design
from gear3d.designs.files import KINDS
from gear3d.designs.table import INCH
from gear3d.errors import Refusal, Remedy, Undercut, Unsound, as_flags
from gear3d.progress import progress

_EDGE_RADIUS_SHARES = (1.0, 0.6)  # of the usual edge radius, tried in turn where that gave way


def advice_for_warnings(design: Design, built: Built) -> dict[str, str]:
    """Try other keys against some of a design's warnings. Return a sentence with the outcome, for each of those."""
    advice: dict[str, str] = {}
    if isinstance(built, BuiltSet):
        pairs = built.pairs.values()
        warnings = [pair.names.reworded(one) for pair in pairs for one in pair.built.undercut_warnings.values()]
        return dict.fromkeys(warnings, _against_undercut(against_set_undercut(design, built))) if warnings else advice
    if built.undercut_warnings:
        remedy = against_undercut(design, next(iter(built.undercut_warnings)), _sound_tips(built))
        advice |= dict.fromkeys(built.undercut_warnings.values(), _against_undercut(remedy))
    for default in built.given_way:
        if default.is_edge_radius:
            remedy = against_sharper_tool(design, default)
            sentence = f"Try {as_flags(remedy)}" if remedy else "A lower addendum may leave room for more."
            advice[default.warning] = sentence
    return advice


def _sound_tips(built: BuiltDesign) -> tuple[str, ...]:
    return tuple(name for name in built.train.parts if name not in built.thin_tips)


def _against_undercut(remedy: Remedy | None) -> str:
    return f"Try {as_flags(remedy)}" if remedy else "No remedy was found that keeps the counts of teeth."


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


def against_set_undercut(design: Design, built: BuiltSet) -> Remedy | None:
    """Find keys with which no gear of a set is undercut.

    Each pair's own answer, at a glance, is tried first. The whole set is searched only if those do not serve together.
    """
    moves: Moves = ()
    with progress("Trying remedies for undercut", MOST_BUILDS) as show:
        for fault in built.undercuts:
            names, pair, own_fault = fault.in_pair
            if pair.kind not in KINDS:  # the set made this pair in a way of its own
                continue
            sound_tips = _sound_tips(built.pairs[names.pair].built)
            glancing = RemedySearch(pair, Effort(), against_undercut=True, at_a_glance=True, sound_tips=sound_tips)
            for adjustment, share in glancing.run(own_fault) or ():
                if of_set := in_keys_of_set(design, names, adjustment):
                    moves = joined(moves, Move(of_set, share))
        search = RemedySearch(design, Effort(show=show), against_undercut=True)
        if moves and not isinstance(search.result(moves), Refusal):
            return as_remedy(design, moves)
        found = search.run(built.undercuts[0])
    return as_remedy(design, found) if found else None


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

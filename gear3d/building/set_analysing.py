"""Analyse a built set: each of its distinct meshes, once."""

from dataclasses import dataclass

from gear3d.building.analysing import analyse
from gear3d.building.sets import BuiltSet
from gear3d.trains.analysis import MeshAnalysis


@dataclass(frozen=True, eq=False)
class SetAnalysis:
    """How the meshes of a set run."""

    pairs: dict[str, MeshAnalysis]  # by the pair's name
    warnings: tuple[str, ...]  # in the set's words


def analyse_set(built: BuiltSet) -> SetAnalysis:
    """Find the contact of each pair of a set."""
    pairs = {name: analyse(pair.built) for name, pair in built.pairs.items()}
    warnings = [built.pairs[name].names.reworded(warning) for name in pairs for warning in pairs[name].warnings]
    return SetAnalysis(pairs, tuple(dict.fromkeys(warnings)))

"""The report of a set: what its report.json holds, made afresh from its typed results."""

from collections.abc import Mapping
from typing import Any

from gear3d.building.report import REPORT_FORMAT, poses_of, report_of, with_advice
from gear3d.building.set_analysing import SetAnalysis
from gear3d.building.set_loading import shared_load
from gear3d.building.sets import BuiltSet

# These sections of a pair's report are given once for the whole set. Each of its meshes repeats the others.
_OF_WHOLE_SET = ("format", "kind", "design", "typed_units", "members", "warnings", "poses")


def pair_reports(built: BuiltSet, analysis: SetAnalysis | None = None) -> dict[str, dict[str, Any]]:
    """Give each of a set's pairs the report that it would have by itself, in the set's units."""
    return {
        name: report_of(pair.built, analysis.pairs[name] if analysis else None) | {"typed_units": built.typed_units}
        for name, pair in built.pairs.items()
    }


def set_report_of(
    built: BuiltSet,
    reports: Mapping[str, dict[str, Any]],
    analysis: SetAnalysis | None,
    advice: Mapping[str, str] | None,
) -> dict[str, Any]:
    """Gather a report, as `report_of` does for a pair. `reports` are those of its pairs, by name."""
    keys = built.keys
    train = built.train
    of_pairs = {
        name: {section: value for section, value in report.items() if section not in _OF_WHOLE_SET}
        for name, report in reports.items()
    }
    load = analysis.load if analysis else shared_load(built, keys["load"]) if keys["load"] else None
    meshes = [
        {"between": list(mesh.between), "pair": mesh.pair}
        | ({"loose_teeth": list(mesh.loose_teeth)} if mesh.loose_teeth else {})
        | built.losses.pairs[mesh.pair].as_json()
        | (load.mesh_figures(index) if load else {})
        | of_pairs[mesh.pair]
        for index, mesh in enumerate(train.meshes)
    ]
    return {
        "format": REPORT_FORMAT,
        "kind": keys["kind"],
        "design": keys,
        "typed_units": built.typed_units,
        **built.figures,
        **built.losses.as_json(),
        **({"duty": load.as_json()} if load else {}),
        "instances": {name: part.name for name, part in train.instances.items()},
        "meshes": meshes,
        "checks": {name: dict(check) for name, check in built.proof.figures.items()},
        "skipped_checks": list(built.proof.skipped),
        "warnings": [*with_advice(built.warnings, advice), *(analysis.warnings if analysis else ())],
        "poses": poses_of(train),
    }

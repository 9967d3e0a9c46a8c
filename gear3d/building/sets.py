"""Builds a set. Each distinct mesh goes through the stages as a pair; then the parts are set running, and proved."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gear3d.building.build import build_design, in_own_units
from gear3d.building.built import BuiltDesign
from gear3d.building.effort import Effort
from gear3d.building.grading import shared_limit_warnings
from gear3d.building.part_names import require_distinct_names
from gear3d.building.report import member_figures
from gear3d.building.set_losses import Losses, locking_warnings, losses_of
from gear3d.checks.keys import as_asked, check_rules
from gear3d.checks.proof import Proof
from gear3d.designs.design import Design, in_millimetres
from gear3d.designs.sets import SetDesign
from gear3d.designs.table import flattened
from gear3d.errors import Refusal, Undercut, Unsound
from gear3d.kinds.adjustments import hinted_keys
from gear3d.kinds.kind import Figures, Kind
from gear3d.kinds.set_kind import PairNames, ProvedPair, SetKind, set_kind_named
from gear3d.names import PINION, SET_ASSEMBLY
from gear3d.trains.graph import Coupling, Graph, Service, ratio_of, service_of, set_running
from gear3d.trains.set_proof import prove_set
from gear3d.trains.toothed_part import ToothedPart
from gear3d.trains.train import Train


class BuiltPair(NamedTuple):
    """One of a set's pairs."""

    names: PairNames
    design: Design  # as the set's kind asked for it
    built: BuiltDesign


class PairFault(NamedTuple):
    """A fault in one of a set's pairs, as that pair would have it by itself."""

    names: PairNames
    design: Design
    fault: Unsound


@dataclass(frozen=True, eq=False)
class BuiltSet:
    """A set that has been made and proved. It is a plain value: nothing changes it, and it pickles."""

    train: Train
    graph: Graph
    service: Service
    couplings: tuple[Coupling, ...]
    pairs: dict[str, BuiltPair]  # by the names that the train's meshes have for them
    losses: Losses
    proof: Proof  # of the whole; each pair has its own
    built_keys: dict[str, Any]
    sections: Figures
    warnings: tuple[str, ...]
    typed_units: str

    @property
    def keys(self) -> dict[str, Any]:
        """A copy of the design in mm, with its defaults filled in."""
        return deepcopy(self.built_keys)

    @property
    def ratio(self) -> float:
        return ratio_of(self.train, self.graph)

    @property
    def undercuts(self) -> list[Unsound]:
        """A fault for a search to mend, for each pair that has an undercut gear."""
        faults: list[Unsound] = []
        for names, design, built in self.pairs.values():
            for member in list(built.undercut_warnings)[:1]:
                faults.append(Undercut.of(names.member(member)))
                faults[-1].in_pair = PairFault(names, design, Undercut.of(member))
        return faults

    @property
    def figures(self) -> Figures:
        """The report's sections on what was made: the ratio, the parts, and the pairs that they were proved as."""
        pairs = {
            name: {"pinion": names.members[0], "gear": names.members[1], "design": built.keys}
            for name, (names, _, built) in self.pairs.items()
        }
        members = {name: deepcopy(part.figures) for name, part in self.train.parts.items()}
        ends = {"input": self.graph.input, "output": self.graph.output}
        return {"ratio": self.ratio, **ends, "members": members, "pairs": pairs, **deepcopy(self.sections)}


Built = BuiltDesign | BuiltSet


def build_any(design: Design, effort: Effort | None = None, in_haste: bool = False) -> Built:
    """Build the design of a pair or of a set. `in_haste` is as in `build_design`."""
    if isinstance(design, SetDesign):
        return build_set(design, effort, in_haste)
    return build_design(design, effort, in_haste)


@contextmanager
def _in_words_of_set(design: Design, names: PairNames) -> Iterator[None]:
    """Reword the refusals of a pair, and make their hints name the set's keys."""
    try:
        yield
    except Refusal as refusal:
        if isinstance(refusal, Unsound):
            refusal.in_pair = PairFault(names, design, copy(refusal))
        cause = names.reworded(refusal.args[0])
        names_its_place = cause != refusal.args[0]
        refusal.args = (cause if names_its_place else f"{names.pair} mesh: {cause}",)
        if isinstance(refusal, Unsound):
            hints = {names.key(key): value for key, value in hinted_keys(type(design), refusal).items()}
            refusal.hints = {key: value for key, value in hints.items() if key}
            refusal.guess = names.reworded(refusal.guess)
            refusal.footnote = names.reworded(refusal.footnote)
            refusal.subject = names.member(refusal.subject)
        raise


@dataclass
class _PairBuilder:
    """Builds the pairs that a kind asks for, and keeps them."""

    effort: Effort
    in_haste: bool
    pairs: dict[str, BuiltPair] = field(default_factory=dict)

    def __call__(
        self, design: Design, names: PairNames, kind: Kind[Any] | None = None, pinion_of: ProvedPair | None = None
    ) -> ProvedPair:
        made = {PINION.label: pinion_of.proved.gears[PINION]} if pinion_of else {}
        known = {} if kind else self.effort.built_pairs
        label = repr((design.kind, design.model_dump(warnings=False, exclude_unset=True), self.in_haste))
        if label not in known:
            with _in_words_of_set(design, names):
                known[label] = build_design(design, self.effort, self.in_haste, kind, made)
        built = known[label]
        self.pairs[names.pair] = BuiltPair(names, design, built)
        return ProvedPair(names, built.train.meshes[0], built.keys, member_figures(built))

    def alone(self, design: Design, names: PairNames, kind: Kind[Any]) -> tuple[ToothedPart, list[str]]:
        with _in_words_of_set(design, names):
            built = build_design(design, self.effort, self.in_haste, kind)
        (gear,) = built.train.gear_parts
        part = replace(gear, name=names.member(gear.name), figures=member_figures(built)[gear.name])
        return part, list(map(names.reworded, built.warnings))


def build_set(design: SetDesign, effort: Effort | None = None, in_haste: bool = False) -> BuiltSet:
    """Build a set, or raise the refusal that says why it cannot be."""
    try:
        return _built(design, set_kind_named(design.kind), _PairBuilder(effort or Effort(), in_haste))
    except Refusal as refusal:
        raise in_own_units(refusal, design) from None


def of_mesh(pair: str, warning: str) -> str:
    """Add to a warning which mesh it is of. It keeps its rank."""
    return type(warning)(f"{warning} That is in the {pair} mesh.")


def _warnings_of(pairs: dict[str, BuiltPair]) -> Iterator[str]:
    """Yield the pairs' warnings. One that names no member or key says which mesh it is of, unless it is of all."""
    for name, pair in pairs.items():
        for warning in pair.built.warnings:
            reworded = pair.names.reworded(warning)
            is_placed = reworded != warning or all(warning in other.built.warnings for other in pairs.values())
            yield reworded if is_placed else of_mesh(name, warning)


def _built(design: SetDesign, kind: SetKind[Any], builder: _PairBuilder) -> BuiltSet:
    layout = kind.lay_out(in_millimetres(design), builder)
    require_distinct_names(layout.parts, SET_ASSEMBLY)
    at_rest = Train({part.name: part for part in layout.parts}, layout.joints, tuple(layout.meshes), name=SET_ASSEMBLY)
    train, graph = set_running(at_rest, layout.couplings, layout.input, layout.output, layout.held)
    proof = prove_set(train)
    kind.prove(proof, train, layout.keys)

    pairs = {mesh.pair: builder.pairs[mesh.pair] for mesh in train.meshes}
    designs = {name: pair.built for name, pair in pairs.items()}
    losses = losses_of(train, graph, layout.couplings, designs, layout.keys["load"])
    warnings = [*kind.cautions(design, layout.keys), *layout.warnings, *_warnings_of(pairs), *proof.warnings]
    warnings += [*shared_limit_warnings(train), *locking_warnings(losses, graph)]
    built = BuiltSet(
        train=train,
        graph=graph,
        service=service_of(at_rest, graph, layout.driver),
        couplings=layout.couplings,
        pairs=pairs,
        losses=losses,
        proof=proof,
        built_keys=layout.keys,
        sections=layout.sections | kind.measure(train),
        warnings=tuple(dict.fromkeys(warnings)),  # a gear with two mates is warned of by both pairs
        typed_units=design.units,
    )
    check_rules(as_asked(design), flattened(layout.keys | {"report": built.figures}), kind.rules)
    return built

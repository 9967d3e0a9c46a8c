"""Builds a design: goes down the list of candidates for its defaults, and builds each at most once."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from gear3d.building.built import BuiltDesign, build_layout
from gear3d.building.candidates import CANDIDATES, Candidates, Mending, Outcome
from gear3d.building.effort import Effort
from gear3d.building.given_way import given_way
from gear3d.building.laying_out import glances, lay_out
from gear3d.checks.keys import as_asked
from gear3d.designs.cautions import of_every_kind
from gear3d.designs.design import Design, in_millimetres
from gear3d.designs.table import dumped, flattened
from gear3d.errors import BadTeeth, NoFlank, OurFault, Refusal, Unsound
from gear3d.kinds.kind import Kind, Layout, kind_named
from gear3d.trains.toothed_part import ToothedPart

_MOST_BUILT = 3  # of a screened row
_WORKED_OUT = "These keys were worked out, any lengths in mm, since their usual defaults give no sound pair"
_IN_MM = "These figures are mm, and the design's are inches"


def build_design(
    design: Design,
    effort: Effort | None = None,
    in_haste: bool = False,
    kind: Kind[Any] | None = None,
    made: Mapping[str, ToothedPart] | None = None,
) -> BuiltDesign:
    """Build a design with the first defaults that pass the proof, or raise the refusal that says most.

    `in_haste` skips the rows that cost whole builds; what builds without them also builds with them. `kind` is needed
    only for one that gear3d does not know by name. Members that another pair has `made` are not cut again for the
    usual defaults, but they are proved against this design too.
    """
    kind = kind or kind_named(design.kind)
    try:
        built = _Resolver(design, in_millimetres(design), kind, effort or Effort(), made or {}).resolve(in_haste)
    except Refusal as refusal:
        raise _with_footnotes(refusal, kind, design) from None
    cautions = [*kind.cautions(design, built.keys), *of_every_kind(design, built.keys)]
    changed_defaults = [default.warning for default in built.given_way]
    return replace(built, warnings=(*cautions, *built.warnings, *changed_defaults), typed_units=design.units)


@dataclass
class _Resolver:
    """The walk of one design down the list of candidates."""

    typed: Design  # as the user gave it; the proof starts from this
    design: Design  # the same in mm
    kind: Kind[Any]
    effort: Effort
    made: Mapping[str, ToothedPart]
    usual_keys: dict[str, Any] = field(default_factory=dict)  # with the usual defaults, if those could be laid out

    def resolve(self, in_haste: bool) -> BuiltDesign:
        outcome: Outcome | None = None
        mending = False
        for row in CANDIDATES:
            if not row.when(outcome) or (in_haste and not row.in_haste):
                continue
            if row.mending is not Mending.AS_BEFORE:
                mending = row.mending is Mending.YES
            refusals: list[Refusal] = []
            if built := self._first_that_builds(row, mending, refusals):
                outcome = built
            elif refusals and row.is_reported:
                outcome = refusals[0]
        if isinstance(outcome, Refusal):
            raise outcome
        assert outcome is not None  # the first row has one or the other
        return outcome

    def _first_that_builds(self, row: Candidates, mending: bool, refusals: list[Refusal]) -> BuiltDesign | None:
        """Build the candidates of a row in turn. The refusals on the way are added to `refusals`."""
        candidates = self._laid_out(row, refusals)
        if row.is_screened:
            candidates = islice(self._best_first(candidates, refusals), _MOST_BUILT)
        for candidate, layout in candidates:
            try:
                built = self._built(candidate, layout, mending)
            except Refusal as refusal:
                refusals.append(_passed_over(refusal, row))
            else:
                return self._with_changes_told(built, candidate, row)
        return None

    def _laid_out(self, row: Candidates, refusals: list[Refusal]) -> Iterator[tuple[Design, Layout]]:
        for candidate in row.designs(self.kind, self.design):
            try:
                layout = lay_out(candidate, self.kind, self.effort)
            except Refusal as refusal:
                refusals.append(_passed_over(refusal, row))
                continue
            if row is CANDIDATES[0]:
                self.usual_keys = layout.keys
                layout = replace(layout, made=self.made)
            yield candidate, layout

    def _best_first(
        self, candidates: Iterable[tuple[Design, Layout]], refusals: list[Refusal]
    ) -> Iterator[tuple[Design, Layout]]:
        """Yield those that pass a glance, and after them those that are only undercut or thin at their tips."""
        flawed = []
        for candidate, layout in candidates:
            try:
                seen = glances(layout, self.effort).values()
            except BadTeeth as refusal:
                refusals.append(refusal)
                continue
            if any(member.is_undercut or member.has_thin_tips for member in seen):
                flawed.append((candidate, layout))
            else:
                yield candidate, layout
        yield from flawed

    def _built(self, candidate: Design, layout: Layout, mending: bool) -> BuiltDesign:
        """Build a candidate. If it is refused, and its kind can lay the same keys out otherwise, build that."""
        asked = as_asked(self.typed).with_chosen(_changed_keys(self.design, candidate))
        while True:
            try:
                return build_layout(layout, asked, self.kind, self.effort, mending)
            except Refusal as refusal:
                if isinstance(refusal, OurFault) or layout.instead is None:
                    raise
            layout = layout.instead()

    def _with_changes_told(self, built: BuiltDesign, candidate: Design, row: Candidates) -> BuiltDesign:
        """Tell the user of the defaults that are not the usual ones."""
        if row.gives_way:
            usual_keys = self.usual_keys or dumped(self.design)
            return replace(built, given_way=given_way(usual_keys, built.keys, row.gives_way))
        if row.is_screened:
            changes = _changed_keys(self.design, candidate)
            listed = ", ".join(f"{name} = {json.dumps(value)}" for name, value in changes.items())
            return replace(built, warnings=(f"{_WORKED_OUT}: {listed}.", *built.warnings))
        return built


def _passed_over(refusal: Refusal, row: Candidates) -> Refusal:
    """Return a refusal after which the next candidate may be tried, and raise any other.

    A fault of gear3d is never tried again. And other proportions mend only the teeth, not a body or a key's limit.
    """
    if isinstance(refusal, OurFault) or (row.is_screened and not isinstance(refusal, BadTeeth)):
        raise refusal
    return refusal


def _changed_keys(design: Design, candidate: Design) -> dict[str, Any]:
    """Return the keys in which a candidate differs from the design, by their dotted names."""
    given = flattened(dumped(design))
    return {name: value for name, value in flattened(dumped(candidate)).items() if given.get(name) != value}


def _with_footnotes(refusal: Refusal, kind: Kind[Any], design: Design) -> Refusal:
    """Add the kind's own advice to a refusal."""
    if isinstance(refusal, NoFlank) and (advice := kind.advice(design)):
        refusal.footnote = advice
    if isinstance(refusal, BadTeeth) and (where := kind.whereabouts(in_millimetres(design), refusal)):
        refusal.footnote = where
    return in_own_units(refusal, design)


def in_own_units(refusal: Refusal, design: Design) -> Refusal:
    """Tell a user who works in inches that a refusal's figures are mm."""
    if isinstance(refusal, OurFault) or design.units != "inch" or " mm" not in str(refusal):
        return refusal
    if not isinstance(refusal, Unsound):
        return Refusal(f"{refusal}. {_IN_MM}")
    refusal.footnote = ". ".join(filter(None, [refusal.footnote, _IN_MM]))
    return refusal

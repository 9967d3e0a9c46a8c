"""Search for keys that mend a fault: as few as will do, and moved as little. Each answer has really been built.

First *find* any moves with which the design builds. Take the likeliest key all the way, and see what becomes of it:

    now                                                far
     |----- the same fault -----|-- builds --|-- another fault --|

If the same fault stays, that key is no use by itself. If another comes, the key has gone too far, and is bisected; or
it has mended the first of two faults, and the search goes on from there.

Then *shrink* the answer: leave out each move that is not needed, and shorten the others.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from gear3d.advice.moves import Move, Moves, as_remedy, joined
from gear3d.advice.search import Bisection, trial, with_keys
from gear3d.building.effort import Effort, OutOfEffort
from gear3d.building.laying_out import glances, lay_out
from gear3d.building.sets import Built, BuiltSet
from gear3d.designs.design import Design, in_millimetres
from gear3d.designs.files import KINDS, make
from gear3d.designs.sets import SetDesign
from gear3d.designs.table import field_of, table_of
from gear3d.errors import BadTeeth, NoFace, Pointed, Refusal, Undercut, Unsound
from gear3d.kinds.adjustments import Adjustment, body_adjustments, hinted_keys
from gear3d.kinds.kind import kind_named
from gear3d.kinds.set_kind import PairNames, set_kind_named

# The budget, in ordinary builds. Each figure includes what was spent before.
_BUILDS_WITH_SAME_TEETH = 20
_BUILDS_TO_FIND = 26
MOST_BUILDS = 30  # the last few go to shrinking

_MOST_FAULTS = 4  # that are mended one after the other
_MOST_KEYS_TOGETHER = 4
_QUARTERS = (0.25, 0.5, 0.75, 1.0)
_EIGHTHS = tuple(count / 8 for count in range(1, 8))
_LOSES_CONTACT = "loses contact"

Flaws = frozenset[str]
"""What a remedy would be better without, though it builds."""

Result = Flaws | Refusal


@dataclass
class RemedySearch:
    """The search for one design. It remembers each trial, so none is built twice."""

    design: Design
    effort: Effort
    against_undercut: bool = False  # count undercut as a fault
    at_a_glance: bool = False  # judge by a few sections, without building
    sound_tips: tuple[str, ...] = ()  # the members whose tips such a glance must not find thin
    _results: dict[str, Result] = field(default_factory=dict)
    _in_reserve: Moves | None = None  # the first moves that build, but lose contact

    def run(self, fault: Unsound) -> Moves | None:
        """Return the least moves that were found to mend a fault, or None."""
        self._in_reserve = None
        # Other counts of teeth make another pair, so they come last. But a face gear with no face cannot do without.
        ways: list[Callable[[Unsound], Moves | None]] = [partial(self._find, ()), self._find_with_other_teeth]
        if isinstance(fault, NoFace):
            ways.reverse()
        moves = None
        for way, allowed in zip(ways, (_BUILDS_WITH_SAME_TEETH, _BUILDS_TO_FIND), strict=True):
            self.effort.allowed = allowed
            with suppress(OutOfEffort):
                moves = moves or way(fault)
        self.effort.allowed = MOST_BUILDS
        moves = moves or self._in_reserve
        return self._shrunk(moves) if moves else None

    # Judging some moves

    def result(self, moves: Moves) -> Result:
        """Return the refusal of the design with these moves, or else its flaws."""
        remedy = as_remedy(self.design, moves)
        label = repr((sorted(remedy.items()), self.at_a_glance))
        if label not in self._results:
            self._results[label] = self._glanced_at(moves) if self.at_a_glance else self._built(moves)
        return self._results[label]

    def _moved_design(self, moves: Moves) -> Design:
        return in_millimetres(make(with_keys(self.design, as_remedy(self.design, moves)), Path()))

    def _built(self, moves: Moves) -> Result:
        # Keys that only heed a limit leave the teeth as they were, and those may need every row of defaults.
        in_haste = any(move.is_gradual for move in moves) and not self.against_undercut
        built = trial(with_keys(self.design, as_remedy(self.design, moves)), self.effort, in_haste)
        if isinstance(built, Refusal):
            return built
        if self.against_undercut:
            undercuts = built.undercuts if isinstance(built, BuiltSet) else map(Undercut.of, built.undercut_warnings)
            return next(iter(undercuts), None) or _flaws(built)
        return _flaws(built)

    def _glanced_at(self, moves: Moves) -> Result:
        try:
            layout = lay_out(self._moved_design(moves), kind_named(self.design.kind), self.effort)
            members = glances(layout, self.effort)
        except Refusal as refusal:
            return refusal
        for name, member in members.items():
            if member.is_undercut:
                return Undercut.of(name)
        for name, member in members.items():
            if member.has_thin_tips and name in self.sound_tips:
                return Pointed.of(name)
        return Flaws()

    def _will_do(self, moves: Moves) -> bool:
        """Tell whether the design builds with these moves, and keeps contact. The first that does not is kept."""
        result = self.result(moves)
        if isinstance(result, Refusal):
            return False
        if any(flaw.endswith(_LOSES_CONTACT) for flaw in result) and any(move.is_gradual for move in moves):
            self._in_reserve = self._in_reserve or moves
            return self.against_undercut  # that search is for a pair that runs already, and asks no more
        return True

    # Finding

    def _find(self, moves: Moves, fault: Result, faults_left: int = _MOST_FAULTS) -> Moves | None:
        """Find more moves, beyond those that leave a fault, with which the design builds."""
        if not isinstance(fault, Unsound) or not faults_left:
            return None

        def go_on_from(start: Moves) -> Moves | None:
            return self._find(start, self.result(start), faults_left - 1)

        # 1. The values that the refusal itself gave.
        hinted = self._with_hints(moves, fault)
        if hinted != moves:
            if self._will_do(hinted):
                return hinted
            if answer := go_on_from(hinted):
                return answer

        # 2. One key at a time.
        adjustments = [adjustment for adjustment in self._adjustments(moves, fault) if not _is_teeth(adjustment)]
        other_tooth_faults = []  # moves that trade this fault for another of the teeth
        for adjustment in adjustments:
            if answer := self._find_with_one_key(moves, adjustment, fault):
                return answer
            all_the_way = joined(moves, Move(adjustment))
            next_fault = self.result(all_the_way)
            if not isinstance(next_fault, Unsound) or _is_same_fault(next_fault, fault):
                continue
            if isinstance(next_fault, BadTeeth):
                other_tooth_faults.append(all_the_way)
            elif answer := go_on_from(all_the_way):  # a fault of a body shows only once the teeth are sound
                return answer

        # 3. The likeliest keys together.
        if answer := self._find_with_several_keys(moves, adjustments, fault):
            return answer

        # 4. Mend the faults that single keys led to.
        for start in other_tooth_faults:
            if answer := go_on_from(start):
                return answer
        return None

    def _find_with_one_key(self, moves: Moves, adjustment: Adjustment, fault: Unsound) -> Moves | None:
        """Move one key all the way. If that brings another fault, bisect for a share between the two faults."""
        shares = _QUARTERS if Move(adjustment).is_gradual else (1.0,)
        search = Bisection(shares, first=len(shares) - 1)
        for share in search:
            moved = joined(moves, Move(adjustment, share))
            if self._will_do(moved):
                return moved
            result = self.result(moved)
            if share == 1 and isinstance(result, Unsound) and not isinstance(result, BadTeeth):
                break  # the teeth are sound now, and the rest is the body's
            if _is_same_fault(result, fault):
                search.look_higher()
            else:
                search.look_lower()
        return None

    def _find_with_several_keys(self, moves: Moves, adjustments: list[Adjustment], fault: Unsound) -> Moves | None:
        """Move the likeliest two keys together, then the likeliest three, and so on.

        All move by the same share of their way: first half of it, and if the fault stays, all of it.
        """
        for count in range(2, min(len(adjustments), _MOST_KEYS_TOGETHER) + 1):
            for share in (0.5, 1.0):
                moved = joined(moves, *(Move(adjustment, share) for adjustment in adjustments[:count]))
                if self._will_do(moved):
                    return moved
                if not _is_same_fault(self.result(moved), fault):
                    break  # half way is too far already, so go on to more keys
        return None

    def _find_with_other_teeth(self, fault: Unsound) -> Moves | None:
        """Change the counts of teeth, and mend any fault that is left."""
        for adjustment in self._adjustments((), fault):
            if _is_teeth(adjustment):
                moves = (Move(adjustment),)
                return moves if self._will_do(moves) else self._find(moves, self.result(moves))
        return None

    def _with_hints(self, moves: Moves, fault: Unsound) -> Moves:
        """Add the values that a refusal gives."""
        hints = hinted_keys(type(self.design), fault)
        return joined(moves, *(Move(Adjustment(key, None, value)) for key, value in hints.items()))

    def _adjustments(self, moves: Moves, fault: Unsound) -> list[Adjustment]:
        """List the keys that bear on a fault and have not been moved yet, the likeliest first."""
        design = self._moved_design(moves)
        if isinstance(design, SetDesign):
            adjustments = _set_adjustments(design, fault)
        elif isinstance(fault, BadTeeth):
            adjustments = _pair_adjustments(design, fault)
        else:
            return _pair_adjustments(design, fault)
        moved_keys = {move.adjustment.key for move in moves}
        return [
            adjustment
            for adjustment in adjustments
            if adjustment.key not in moved_keys and np.any(np.not_equal(adjustment.now, adjustment.far))
        ]

    # Shrinking

    def _shrunk(self, moves: Moves) -> Moves:
        """Leave out each move that is not needed, and then shorten the others, for as long as the budget lasts."""
        best = moves
        with suppress(OutOfEffort):
            for move in moves[:-1]:  # without the last, it did not build
                without = tuple(other for other in best if other != move)
                if self._is_as_good(without, best):
                    best = without
            for move in [move for move in best if move.is_gradual]:
                search = Bisection([move.share * eighths for eighths in _EIGHTHS])
                for share in search:
                    shorter = joined(best, Move(move.adjustment, share))
                    if self._is_as_good(shorter, best):
                        best = shorter
                        search.look_lower()
                    else:
                        search.look_higher()
        return best

    def _is_as_good(self, moves: Moves, best: Moves) -> bool:
        """Tell whether the design builds with some moves, with no flaw that it does not have with the best."""
        flaws = self.result(moves)
        best_flaws = self.result(best)
        if isinstance(flaws, Refusal) or isinstance(best_flaws, Refusal):
            return False
        return flaws <= best_flaws


def _is_teeth(adjustment: Adjustment) -> bool:
    return adjustment.key.rpartition(".")[2] == "teeth"


def _pair_adjustments(design: Design, fault: Unsound) -> list[Adjustment]:
    if isinstance(fault, BadTeeth):
        return kind_named(design.kind).adjustments(design, fault)
    return list(body_adjustments(design, fault))


def in_keys_of_set(design: Design, names: PairNames, adjustment: Adjustment) -> Adjustment | None:
    """Return an adjustment of one of a set's pairs under the set's key; None if the set has no such key."""
    key = names.key(adjustment.key)
    with suppress(Refusal):
        if not table_of(field_of(type(design), key)):  # as a planetary set's shifts are, where a pair's are a list
            return adjustment._replace(key=key)
    return None


def _set_adjustments(design: SetDesign, fault: Unsound) -> list[Adjustment]:
    """List those of the pair that has the fault, if one has; and then the set's own, of any other keys."""
    of_pair: list[Adjustment] = []
    if fault.in_pair:
        names, pair, own_fault = fault.in_pair
        adjustments = _pair_adjustments(in_millimetres(pair), own_fault) if pair.kind in KINDS else []
        of_pair = list(filter(None, (in_keys_of_set(design, names, adjustment) for adjustment in adjustments)))
    keys = {adjustment.key for adjustment in of_pair}
    return [*of_pair, *(own for own in set_kind_named(design.kind).adjustments(design, fault) if own.key not in keys)]


def _place(fault: Unsound) -> tuple[str, str]:
    """Name the member that a fault is about, and in a set the pair."""
    return fault.subject, fault.in_pair.names.pair if fault.in_pair else ""


def _is_same_fault(result: Result, fault: Unsound) -> bool:
    return isinstance(result, Unsound) and type(result) is type(fault) and _place(result) == _place(fault)


def _flaws(built: Built) -> Flaws:
    if isinstance(built, BuiltSet):
        return Flaws(f"{name}: {flaw}" for name, pair in built.pairs.items() for flaw in _flaws(pair.built))
    parts = built.train.toothed_parts
    flaws = [f"{name}'s tips" for name, part in parts.items() if part.cut_back or name in built.thin_tips]
    if not built.proof.keeps_contact:
        flaws.append(_LOSES_CONTACT)
    return Flaws(flaws)

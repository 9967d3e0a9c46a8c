"""What follows from the forces on the strips: pressures, root stresses, and the edges that dig in."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gear3d.contact.cycle import MeshCycle
from gear3d.kinematics.se3 import rotate, transform
from gear3d.loaded.sharing import ElasticContact, Shared
from gear3d.names import HEEL, PINION, TOE, Wheel
from gear3d.numerics import Array, lerp
from gear3d.tolerances import TINY

_NOTABLE = 0.01  # of the torque: an edge that bears less is not named
_MAIN = 0.2  # of the torque: the ends of a line that bears less are not named
_OFF_EDGE, _OFF_END = 2.0, 4.0  # half-widths: a band this far from a tip, or from the end of a tooth, does not feel it
_FLUSH = 0.05  # modules: two ends that are this near leave no edge to dig in
_ON_OVERHUNG_END, _ON_FLUSH_END = 0.4, 1.3  # of a line's mean load: an end that bears more is named


class RootStress(NamedTuple):
    """The greatest at each step."""

    stress: Array  # shape (step,)
    point: Array  # on the tooth that was modelled, shape (step, 3)
    tooth: Array


@dataclass(frozen=True, eq=False)
class Borne:
    """A torque, borne at some steps. Arrays have the shape (line, strip) unless they say otherwise."""

    contact: ElasticContact
    shared: Shared

    @property
    def cycle(self) -> MeshCycle:
        return self.contact.lines.cycle

    @property
    def times(self) -> Array:
        """Shape (step,)."""
        return self.cycle.time(np.arange(self.cycle.steps))

    def by_step(self, values: Array, fold: np.ufunc) -> Array:
        """Values (line, strip, ...) folded into (step, ...)."""
        return np.array([fold.reduce(values[lines], axis=(0, 1)) for lines in self.contact.of_step])

    @cached_property
    def bent(self) -> Array:
        """How much further the gear lags than with no load, shape (step,)."""
        strips = self.contact.strips
        return self.shared.lags - self.by_step(strips.gaps / strips.levers, np.minimum)

    @cached_property
    def torque_shares(self) -> Array:
        moments = self.shared.forces * self.contact.strips.arms
        return moments / self.by_step(moments, np.add)[self.contact.lines.step, None]

    @cached_property
    def _margins(self) -> Array:
        strips, widths, beyond = self.contact.strips, self.shared.widths, self.contact.to_ends
        along = np.cumsum(strips.lengths, axis=1) - strips.lengths / 2
        to_end = np.minimum(beyond[:, :1] + along, beyond[:, 1:] + strips.lengths.sum(axis=1, keepdims=True) - along)
        return np.minimum(strips.inside - _OFF_EDGE * widths, to_end - _OFF_END * widths)

    @cached_property
    def on_edge(self) -> Array:
        """Where a band is on or beside a tip, a foot or an end. Only the edge's radius bounds the pressure there."""
        return (self.shared.forces > 0) & (self._margins < 0)

    @cached_property
    def pressures(self) -> Array:
        """In the middle of each band. On an edge, that is only what it would be on a flank that went on."""
        line_loads = self.shared.forces / self.contact.strips.lengths
        return 2 * line_loads / (np.pi * np.maximum(self.shared.widths, TINY))

    @cached_property
    def flank_pressures(self) -> Array:
        """Zero on an edge. The strip before one has the pressure at the very limit, if that is more."""
        found, margins = np.where(self.on_edge, 0.0, self.pressures), self._margins
        for inner, outer in ((np.s_[:, :-1], np.s_[:, 1:]), (np.s_[:, 1:], np.s_[:, :-1])):
            crosses = self.on_edge[outer] & (margins[inner] >= 0) & (found[inner] > 0)
            share = margins[inner] / np.where(crosses, margins[inner] - margins[outer], np.inf)
            at_limit = lerp(self.pressures[inner], self.pressures[outer], share)
            found[inner] = np.maximum(found[inner], np.where(crosses, at_limit, 0.0))
        return found

    @cached_property
    def root_stresses(self) -> list[RootStress]:
        """For each member. A tooth feels the loads on its neighbours too."""
        return [self._root_stress(member) for member in Wheel]

    def _root_stress(self, member: Wheel) -> RootStress:
        contact, forces = self.contact, self.shared.forces
        body, teeth, steps = contact.bodies[member], contact.lines.teeth[member], contact.lines.step
        loads = [own @ shares for own, shares in zip(forces, contact.shares[member], strict=True)]
        found = RootStress(np.zeros(self.cycle.steps), np.zeros((self.cycle.steps, 3)), np.zeros(self.cycle.steps, int))
        for line in np.flatnonzero(self.torque_shares.sum(axis=1) > _NOTABLE).tolist():
            felt = [(loaded, place) for loaded, place in contact.felt(member, line) if forces[loaded].any()]
            moves = np.sum([body.model(teeth[loaded]).moves[place] @ loads[loaded] for loaded, place in felt], axis=0)
            model, step = body.model(teeth[line]), steps[line]
            for loaded in (loaded for loaded, _ in felt if teeth[loaded] == teeth[line]):
                moves -= model.dent_in_root(forces[loaded], contact.shares[member][loaded])
            stress = model.root_stress(moves)
            if stress.max() > found.stress[step]:
                found.stress[step], found.tooth[step] = stress.max(), teeth[line]
                found.point[step] = model.root_points.reshape(-1, 3)[np.argmax(stress)]
        return found

    def _ends(self) -> list[str]:
        contact, lines = self.contact, self.contact.lines
        line_loads = self.shared.forces / contact.strips.lengths
        means = line_loads.sum(axis=1) / np.maximum((line_loads > 0).sum(axis=1), 1)
        main, names = self.torque_shares.sum(axis=1) > _MAIN, []
        for end, last, inner in ((TOE, 0, 1), (HEEL, -1, -2)):
            reached = main & (contact.to_ends[:, end] < contact.strips.lengths[:, last] / 2)
            at_end = {}
            for member, places in zip(Wheel, contact.strips.places, strict=True):
                v, blank = 1.5 * places.v[:, last] - 0.5 * places.v[:, inner], self.cycle.gauges[member].blank
                at_end[member] = (np.minimum(v, 1 - v) * blank.width < _FLUSH * blank.module, v > 0.5)
            flush = at_end[lines.sliced][0] & at_end[lines.sliced.other][0]
            pressed = reached & (line_loads[:, last] > means * np.where(flush, _ON_FLUSH_END, _ON_OVERHUNG_END))
            for member, (ends, is_heel) in at_end.items():
                toe, heel = self.cycle.gauges[member].blank.pitch.ends
                names += [f"{member.label}'s {heel if which else toe}" for which in np.unique(is_heel[pressed & ends])]
        return names

    def touching_edges(self) -> list[str]:
        strips, names = self.contact.strips, []
        for edge in range(4):
            shares = np.where((strips.inside < 0) & (strips.edges == edge), self.torque_shares, 0.0)
            if self.by_step(shares, np.add).max() > _NOTABLE:
                names.append(f"{Wheel(edge // 2).label}'s {'tip' if edge % 2 else 'foot'}")
        return names + self._ends()

    def in_assembly(self) -> tuple[Array, Array, Array]:
        """The strips' middles, the forces that they put on the pinion, and their directions; each (line, strip, 3)."""
        lines, strips = self.contact.lines, self.contact.strips
        pose = self.cycle.assembly.poses(lines.time, lines.side * lines.turn)[lines.sliced][:, None]
        forces = strips.pushes * self.shared.forces[..., None] * (1 if lines.sliced is PINION else -1)
        return transform(pose, strips.points), rotate(pose, forces), rotate(pose, strips.directions)

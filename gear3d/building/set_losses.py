"""What a set loses between its input and its output: power to friction, and motion to backlash."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from gear3d.building.analysing import materials_of
from gear3d.building.built import BuiltDesign
from gear3d.kinds.kind import Figures
from gear3d.severity import Failure
from gear3d.strength.friction import usual_friction
from gear3d.tolerances import ROUNDING
from gear3d.trains.graph import Coupling, Graph
from gear3d.trains.pairing import Efficiency
from gear3d.trains.sliding import sliding_of
from gear3d.trains.statics import efficiency_of, output_backlash, pinion_speeds
from gear3d.trains.train import Train


class PairLosses(NamedTuple):
    """The friction in one of a set's pairs, and what it leaves of the power."""

    friction: float
    efficiency: Efficiency

    def as_json(self) -> Figures:
        return {"friction": self.friction, "efficiency": self.efficiency.as_json()}


class Losses(NamedTuple):
    """The losses of a whole set."""

    pairs: dict[str, PairLosses]  # by the pair's name
    efficiency: Efficiency
    backlash: float  # of the output, in radians

    def as_json(self) -> Figures:
        return {
            "efficiency": self.efficiency.as_json(),
            "can_lock": min(self.efficiency) <= 0,
            "output_backlash": float(np.degrees(self.backlash)),
        }


def _pair_losses(pair: BuiltDesign, load: Mapping[str, Any]) -> PairLosses:
    """Take the load's friction; or else the pair's own, as a worm has; or else what is usual for its materials."""
    keys = pair.claim.keys
    given = (load.get("friction"), keys.get("friction"))
    usual = usual_friction(materials_of(keys), load.get("lubricant"))
    friction = next((friction for friction in given if friction is not None), usual)
    return PairLosses(friction, sliding_of(pair.train.meshes[0]).efficiency(friction))


def losses_of(
    train: Train,
    graph: Graph,
    couplings: tuple[Coupling, ...],
    pairs: Mapping[str, BuiltDesign],
    load: Mapping[str, Any] | None,
) -> Losses:
    """Work out a set's efficiency and backlash. Of the `[load]`, only the friction and the lubricant count."""
    of_pairs = {name: _pair_losses(pair, load or {}) for name, pair in pairs.items()}
    efficiencies = [of_pairs[mesh.pair].efficiency for mesh in train.meshes] + [Efficiency(1.0, 1.0)] * len(couplings)
    # A mesh that the poses hold still, as they do a differential's drive, is not between the input and the output.
    runs = (np.abs(pinion_speeds(graph, graph.speeds)) > ROUNDING).tolist()
    plays = [pairs[mesh.pair].proof.meshes[0].backlash * on for mesh, on in zip(train.meshes, runs, strict=True)]
    plays += [coupling.backlash for coupling in couplings]
    return Losses(of_pairs, efficiency_of(graph, efficiencies), output_backlash(graph, plays))


def locking_warnings(losses: Losses, graph: Graph) -> Iterator[str]:
    """Warn of a set that its own input cannot turn."""
    if losses.efficiency.forward <= 0:
        friction = max(pair.friction for pair in losses.pairs.values())
        yield Failure(
            f"At a friction of {friction:g} the set locks: the {graph.input} cannot turn the {graph.output}. "
            "Drive it from the other end, use a smaller ratio, or give a lower load.friction if that is known."
        )

"""The proof of a set. Each of its pairs has been proved by itself. It remains to show that the set is those pairs."""

import numpy as np

from gear3d.checks.on_patches import Patches
from gear3d.checks.proof import Proof
from gear3d.errors import Collision, OurFault
from gear3d.kinematics.se3 import inverse, transform
from gear3d.numerics import Array
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import LIMIT
from gear3d.trains.clearance import least_clearance
from gear3d.trains.part import Part, SeatedTeeth
from gear3d.trains.proof import require_placed
from gear3d.trains.train import Train

_ALONG_PIECE = 3  # points
_ALONG_BAND = 2


def _samples(surface: ToothSurface) -> Array:
    """Return some points (n, 3) on every piece of one period of the teeth."""
    return surface.grid(surface.u.subdivided(_ALONG_PIECE), surface.v.subdivided(_ALONG_BAND)).reshape(-1, 3)


def _apart(first: SeatedTeeth, second: SeatedTeeth) -> float:
    """Measure how far the teeth of one gear lie from those of another at most, in mm."""
    if first.surface is second.surface and np.array_equal(first.seat, second.seat):
        return 0.0
    if first.surface.repeats != second.surface.repeats:
        return np.inf
    distances = [
        Patches(other.surface).distances(transform(inverse(other.seat) @ one.seat, _samples(one.surface)), LIMIT / 10)
        for one, other in ((first, second), (second, first))
    ]
    return float(np.concatenate(distances).max())


def _require_teeth_of_part(proof: Proof, train: Train) -> None:
    """Require each gear that was proved in a mesh to be on the part that is written. One with two mates is in two."""
    to_measure: dict[tuple[Part, Part, bytes], SeatedTeeth] = {}  # each once, however many instances it has
    for mesh in train.meshes:
        for name, gear, seat in zip(mesh.between, mesh.gears, mesh.seats, strict=True):
            to_measure[train.instances[name], gear, seat.tobytes()] = SeatedTeeth(gear.surface, seat)
    errors = {
        (min(_apart(proved, teeth) for teeth in part.seated_teeth), part.name)
        for (part, _, _), proved in to_measure.items()
    }
    error, name = max(errors)
    fault = OurFault(f"the {name}'s teeth are {error:.4f} mm from those that were proved with one of its mates")
    proof.at_most("shared_teeth_error", error, LIMIT, fault)


def _require_clearance(proof: Proof, train: Train) -> None:
    """Refuse a set in which any two parts overlap at any time. The gears of a mesh were proved as a pair."""
    if (clearance := least_clearance(train)) is None:
        return
    gap, (first, second) = clearance
    proof.figures["least_clearance"] = {"value": gap, "limit": -LIMIT}
    if gap < -LIMIT:
        depth = f"{-gap:.2f}" if gap < -10 * LIMIT else f"{-gap:.3f}"
        collision = Collision(f"{first} and {second} run {depth} mm into each other")
        collision.between = clearance.between
        raise collision


def prove_set(train: Train) -> Proof:
    """Prove that the parts have the teeth of their pairs, that the joints mesh those, and that nothing collides."""
    proof = Proof()
    _require_teeth_of_part(proof, train)
    for mesh in train.meshes:
        require_placed(train, mesh)
    _require_clearance(proof, train)
    return proof

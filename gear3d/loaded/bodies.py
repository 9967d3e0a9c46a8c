"""A member as an elastic body: the bending compliance of each of its teeth."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gear3d.contact.projector import SurfaceProjector
from gear3d.errors import Refusal
from gear3d.loaded.bending_compliance import NEIGHBOURS, BendingCompliance, bending_compliance
from gear3d.loaded.elements import stiffness
from gear3d.loaded.tooth_mesh import Hold, ToothMesh, tooth_mesh
from gear3d.loaded.tooth_walls import is_thread
from gear3d.names import Facing
from gear3d.numerics import Array, length
from gear3d.tolerances import FOLDED

_MOST_MODELS = 12  # of one member, if its teeth differ
_ALIKE = 0.02  # modules: teeth whose chords differ by less share a model
_RIM_SHARES = (1.0, 0.5, 0.2)  # of the rim's depth, tried in turn: under a tight lobe a deep rim folds over itself
_MODELS_KEPT = 2 * _MOST_MODELS

# The models used last, oldest first, so that a further torque, material or misalignment solves no tooth again.
_recent: dict[bytes, BendingCompliance] = {}


def _solved(mesh: ToothMesh, poisson: float) -> BendingCompliance | None:
    """Solve a tooth's mesh, or recall its solution. Return None if the mesh is folded."""
    key = hashlib.sha256(np.append(mesh.poles, [poisson, mesh.facing, *(mesh.groove or ())]).tobytes()).digest()
    model = _recent.pop(key, None)
    if model is None:
        matrix = stiffness(mesh, poisson)
        if not matrix.folded_share < FOLDED:
            return None
        model = bending_compliance(mesh, matrix, poisson)
    _recent[key] = model
    for stale_key in list(_recent)[:-_MODELS_KEPT]:
        del _recent[stale_key]
    return model


@dataclass(frozen=True, eq=False)
class ElasticBody:
    """One member of a mesh. Its teeth are numbered all the way round, and those that are nearly alike share a model."""

    name: str
    projector: SurfaceProjector
    facing: Facing  # of the flanks that are loaded
    overlap: tuple[float, float]  # the sections between which it meets its mate
    hold: Hold
    youngs_modulus: float
    poisson: float
    fineness: float = 1.0  # multiplies every count of elements, strips and steps

    def model(self, tooth: int) -> BendingCompliance:
        """Return the bending compliance of a tooth."""
        return self._models[self._modelled_teeth[tooth % len(self._modelled_teeth)]]

    def neighbour_index(self, tooth: int, loaded_tooth: int) -> int | None:
        """Find a tooth's index in the model of a loaded one; or None, if that load does not bend it."""
        surface = self.projector.surface
        offset = tooth - loaded_tooth
        if surface.closed:
            count = surface.teeth * surface.repeats
            offset = (offset + count // 2) % count - count // 2
        has_same_poles = self.model(tooth).displacements.shape == self.model(loaded_tooth).displacements.shape
        return NEIGHBOURS + offset if abs(offset) <= self._coupled_neighbours and has_same_poles else None

    @cached_property
    def _coupled_neighbours(self) -> int:
        """How many teeth on each side bend with a loaded one. A thread's lie beside other stretches of it: none do."""
        return 0 if is_thread(self.projector.surface) else NEIGHBOURS

    def _chords(self) -> Array:
        """Measure each stored tooth's shape, by the distances between points of its profile; shape (tooth, n)."""
        surface = self.projector.surface
        u = np.add.outer(np.arange(surface.teeth) * surface.per_tooth, np.arange(1, surface.per_tooth, 0.5))
        profiles = surface.grid(u.ravel(), np.array([0.5])).reshape(*u.shape, 3)
        return length(profiles[:, :, None] - profiles[:, None]).reshape(surface.teeth, -1)

    @cached_property
    def _modelled_teeth(self) -> Array:
        """The number (tooth,) of the modelled tooth that stands in for each stored one.

        Models are added one at a time, each of the tooth that the others fit worst.
        """
        chords = self._chords()
        modelled = np.zeros(len(chords), int)
        residuals = np.full(len(chords), np.inf)
        tooth = len(chords) // 2
        for _ in range(_MOST_MODELS):
            differences = np.abs(chords - chords[tooth]).max(axis=1)
            modelled[differences < residuals] = tooth
            residuals = np.minimum(differences, residuals)
            if residuals.max() < _ALIKE * self.projector.blank.module:
                break
            tooth = int(np.argmax(residuals))
        return modelled

    @cached_property
    def _models(self) -> dict[int, BendingCompliance]:
        return {tooth: self._new_model(tooth) for tooth in np.unique(self._modelled_teeth).tolist()}

    def _new_model(self, tooth: int) -> BendingCompliance:
        for rim_share in _RIM_SHARES:
            mesh = tooth_mesh(self.projector, tooth, self.facing, self.overlap, self.hold, self.fineness, rim_share)
            model = _solved(mesh, self.poisson)
            if model is not None:
                return model
        raise Refusal(f"the {self.name}'s teeth are of a shape whose finite elements fold over, and cannot be meshed")

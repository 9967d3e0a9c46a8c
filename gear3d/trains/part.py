"""What every part gives, whether it has teeth or not: a name, its figures, a solid and a mesh."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gear3d.checks.swept import Revolved
from gear3d.errors import Refusal
from gear3d.names import RACK, file_stem
from gear3d.numerics import Array
from gear3d.progress import progress
from gear3d.solids.measures import Measures, measure_mesh
from gear3d.solids.mesh import Mesh
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import CHORD, CHORD_PER_MODULE, FINEST_CHORD, LEAST_CHORD_PER_MODULE

if TYPE_CHECKING:
    import cadquery

_COARSEST_CHORDS_PER_MODULE = 10

AT_ORIGIN = np.eye(4)


class SeatedTeeth(NamedTuple):
    """The teeth of one gear, on a part."""

    surface: ToothSurface
    seat: Array = AT_ORIGIN  # their frame (4, 4) in the part's own


@dataclass(frozen=True, eq=False)
class Part(ABC):
    """One part, as arrays and numbers. What is worked out from those is cached, and is left out of a pickle.

    It is laid out in a frame of its own, with its axis along Z. Solids and meshes are raised from that by `lift`, so
    that the back face lies on z = 0.
    """

    name: str  # in the report: pinion, gear, rack, sun, carrier...
    keys: Mapping[str, Any] | None  # its table in the design, if it has one
    figures: dict[str, Any]  # its section of the report

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def label(self) -> str:
        """The name that the user gave it, or else its own."""
        return (self.keys or {}).get("name") or self.name

    @property
    def stem(self) -> str:
        """The start of its files' names."""
        return self.name if self.label == self.name else file_stem(self.label)

    @property
    def is_rack(self) -> bool:
        return self.name == RACK

    @property
    def seated_teeth(self) -> tuple[SeatedTeeth, ...]:
        """The teeth of each gear on it. A carrier has none, and a compound gear has two."""
        return ()

    @property
    @abstractmethod
    def envelope(self) -> tuple[Revolved, ...]:
        """Volumes of revolution that together hold all of it, in its own frame. A set's proof keeps those apart."""

    @property
    @abstractmethod
    def lift(self) -> float:
        """How far its back face lies under the origin of its own frame, in mm."""

    @property
    @abstractmethod
    def module(self) -> float:
        """The size of its teeth, or of those beside it, in mm. It scales the tolerances."""

    @abstractmethod
    def solid(self) -> "cadquery.Solid":
        """Make its solid. It is a new one each time, because the kernel's solids can be changed in place."""

    @abstractmethod
    def triangulated(self, tolerance: float) -> Mesh:
        """Make a triangle mesh within a chord tolerance. It is not checked yet: use `mesh`."""

    @abstractmethod
    def check(self, noun: str, measures: Measures) -> None:
        """Hold a solid or a mesh against the shape that was proved. `noun` says which it is."""

    @cached_property
    def _meshes(self) -> dict[float, Mesh]:
        """The meshes made so far, by their chord tolerance."""
        return {}

    def mesh(self, tolerance: float | None = None) -> Mesh:
        """Return a triangle mesh within a chord tolerance of the solid. It has been held against the proved shape."""
        module = self.module
        if tolerance is None:
            tolerance = float(np.clip(CHORD, LEAST_CHORD_PER_MODULE * module, CHORD_PER_MODULE * module))
        coarsest = module / _COARSEST_CHORDS_PER_MODULE
        if not FINEST_CHORD <= tolerance <= coarsest:
            raise Refusal(f"tolerance: {tolerance:g} mm is out of range. Use {FINEST_CHORD:g} to {coarsest:.3g} mm")
        if tolerance not in self._meshes:
            with progress(f"Meshing the {self.name}"):
                mesh = self.triangulated(tolerance)
                self.check("mesh", measure_mesh(mesh.vertices, mesh.faces, tolerance))
            self._meshes[tolerance] = mesh
        return self._meshes[tolerance]

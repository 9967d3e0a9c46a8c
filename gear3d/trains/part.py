"""One gear or rack, cut: its teeth, its body, and its figures for the report."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body
from gear3d.blanks.outline import Side
from gear3d.blanks.pitch import Prism
from gear3d.checks.proved import ProvedMember
from gear3d.checks.shapes import check_shape
from gear3d.contact.projector import SurfaceProjector
from gear3d.errors import Refusal
from gear3d.names import HEEL, RACK, file_stem
from gear3d.numerics import Array
from gear3d.progress import progress
from gear3d.solids.kernel import require_kernel
from gear3d.solids.measures import measure_mesh
from gear3d.solids.mesh import Mesh, make_mesh
from gear3d.teeth.calipers import moment_arm
from gear3d.teeth.fit import Teeth
from gear3d.teeth.slot import CutBack
from gear3d.teeth.stock import with_stock
from gear3d.teeth.surface import ToothSurface
from gear3d.teeth.turning import turned_section
from gear3d.tolerances import CHORD, CHORD_PER_MODULE, FINEST_CHORD, LEAST_CHORD_PER_MODULE

if TYPE_CHECKING:
    import cadquery

_COARSEST_CHORDS_PER_MODULE = 10


def flank_moment_arm(surface: ToothSurface, blank: Blank, mean_section: float) -> float:
    """Return how far the flanks move along their normals for each radian of turn, on the outer pitch circle."""
    section = mean_section if isinstance(blank.pitch, Prism) else HEEL
    return moment_arm(surface, blank, section)


@dataclass(frozen=True, eq=False)
class Part:
    """A gear or a rack, as arrays and numbers. What is worked out from those is cached, and is left out of a pickle.

    The teeth stand in the frame that they were cut in. Solids and meshes are raised by `body.lift`, so that the back
    face lies on z = 0.
    """

    name: str  # in the design and the report: pinion, gear or rack
    keys: Mapping[str, Any] | None  # its table in the design, if it has one
    teeth: Teeth
    blank: Blank
    body: Body
    sections: Array  # the v at which the teeth were traced, but for those of a chamfer on the bed; shape (section,)
    is_undercut: Array  # in each of those; shape (section,)
    mean_section: float  # the v at which a tooth's thickness is measured
    corner_chamfer: float  # off the tips, at toe and heel
    cut_back: CutBack | None  # how far the tips lie under the drawn ones, if they could not be made as drawn
    has_outline: bool  # one flat section stands for it all, so it can be written as DXF or SVG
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
    def surface(self) -> ToothSurface:
        return self.teeth.surface

    @property
    def stock(self) -> float:
        """The metal left on the flanks of the roughed solid, in mm; 0 if there is none."""
        return self.keys.get("stock", 0.0) if self.keys else 0.0

    @property
    def working(self) -> tuple[float, float]:
        """The sections between which no chamfer on the bed has thinned the teeth."""
        return self.sections[0], self.sections[-1]

    @property
    def moment_arm(self) -> float:
        """The ratio of normal backlash, in mm, to the angle through which it lets this part turn."""
        return flank_moment_arm(self.surface, self.blank, self.mean_section)

    @cached_property
    def projector(self) -> SurfaceProjector:
        return SurfaceProjector(self.surface, self.blank)

    @cached_property
    def roughed(self) -> ToothSurface:
        """The teeth with their stock on."""
        return with_stock(self.surface, self.blank, self.stock, self.working)

    @cached_property
    def turned_section(self) -> list[Side]:
        """Half the axial section of the blank, as the lathe leaves it, with its back on z = 0."""
        return turned_section(self.surface, self.blank, self.body)

    @cached_property
    def proved(self) -> ProvedMember:
        """The shape that its solid, meshes and outline are held against."""
        return ProvedMember(self.name, self.surface, self.body)

    def solid(self, rough: bool = False) -> "cadquery.Solid":
        """Make its solid. It is a new one each time, because the kernel's solids can be changed in place."""
        require_kernel()
        from gear3d.solids.brep import make_solid

        with progress(f"Making the {self.name}'s solid"):
            return make_solid(self.roughed if rough else self.surface, self.body, self.blank.module)

    @cached_property
    def _meshes(self) -> dict[float, Mesh]:
        """The meshes made so far, by their chord tolerance."""
        return {}

    def mesh(self, tolerance: float | None = None) -> Mesh:
        """Return a triangle mesh within a chord tolerance of the solid. It has been held against the proved shape."""
        module = self.blank.module
        if tolerance is None:
            tolerance = float(np.clip(CHORD, LEAST_CHORD_PER_MODULE * module, CHORD_PER_MODULE * module))
        coarsest = module / _COARSEST_CHORDS_PER_MODULE
        if not FINEST_CHORD <= tolerance <= coarsest:
            raise Refusal(f"tolerance: {tolerance:g} mm is out of range. Use {FINEST_CHORD:g} to {coarsest:.3g} mm")
        if tolerance not in self._meshes:
            with progress(f"Meshing the {self.name}"):
                mesh = make_mesh(self.surface, self.blank.cone, self.body, tolerance)
                check_shape(self.proved, "mesh", measure_mesh(mesh.vertices, mesh.faces, tolerance))
            self._meshes[tolerance] = mesh
        return self._meshes[tolerance]

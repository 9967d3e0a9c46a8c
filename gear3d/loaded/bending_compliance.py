"""The bending compliance: how a tooth and its neighbours deflect under a force on its flank, and their root stress.

No coarse mesh can follow the local flattening under a force, so that is left out here. It is what remains when the
tooth's middle is held, and a second solution takes it away. `contact_compliance.py` puts the true one back.

A *load* is one newton into the loaded wall at one of its poles. Loads are numbered by (row, along). Displacements are
radial, tangential and axial, for a Young's modulus of one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve as solve_dense

from gear3d.loaded.elements import Stiffness, solve
from gear3d.loaded.tooth_mesh import ToothMesh, basis
from gear3d.numerics import Array, cross, dot, unit, vector
from gear3d.tolerances import OFF_EDGE

NEIGHBOURS = 2
"""The number of teeth on each side of a loaded one that deflect with it, through the rim."""

_CHAIN = 2 * NEIGHBOURS + 3  # teeth in the model: one more at each end stands for the rest of the rim
_BESIDE_FILLET = (0.4, 0.7)  # of the flank's mesh: a force below the first is beside the fillet, none above the second
_ROOT_POINTS = 17  # up the root
_ROOT_START = 0.1  # of the way from the middle of the slot to the end of the fillet
_ROOT_POINTS_PER_POLE = 4  # along the root


class _WallField(NamedTuple):
    """A spline on the loaded wall, on a grid; each of shape (..., up, along, 3)."""

    value: Array
    slope_up: Array
    slope_along: Array


def _on_wall(mesh: ToothMesh, poles: Array, up: Array, along: Array) -> _WallField:
    """Evaluate the spline with some poles (..., row, along, 3) of a wall, on the grid of `up` and `along`."""
    # At up = 0 the basis is the wall's own, and not the rim's.
    rows, row_slopes = (basis(mesh.knots.up, up, order)[:, mesh.first_wall_row :] for order in (0, 1))
    columns, column_slopes = (basis(mesh.knots.along, along, order) for order in (0, 1))
    components = np.moveaxis(poles, -1, -3)

    def weighted(row_weights: Array, column_weights: Array) -> Array:
        return np.moveaxis(row_weights @ components @ column_weights.T, -3, -1)

    return _WallField(weighted(rows, columns), weighted(row_slopes, columns), weighted(rows, column_slopes))


def _as_lengths(place: Array, change: Array) -> Array:
    """Turn a change (..., 3) of radius, angle and z at a place (..., 3) into radial, tangential and axial lengths."""
    return change * vector(1.0, place[..., 0], 1.0)


@dataclass(frozen=True, eq=False)
class BendingCompliance:
    """The response of one tooth to each load. `tooth` counts from -NEIGHBOURS to NEIGHBOURS round the loaded one."""

    mesh: ToothMesh
    poisson: float
    displacements: Array  # of the wall's poles, shape (tooth, row, along, 3, load)
    flattening: Array  # the local part of the loaded tooth's displacements, shape (row, along, 3, load)
    matrices: Array  # the displacements into the wall, less that part; shape (tooth, load, load)
    depths: Array  # from the wall to the tooth's middle, shape (load,)

    def pole_weights(self, u: Array, v: Array) -> Array:
        """Spread unit forces at places (...) of the wall over the loads; shape (..., load)."""
        up, along = self.mesh.locate(u, v)
        rows = basis(self.mesh.knots.up, up)[..., self.mesh.first_wall_row :]
        columns = basis(self.mesh.knots.along, along)
        return (rows[..., :, None] * columns[..., None, :]).reshape(*u.shape, -1)

    def flattening_in_root(self, forces: Array, pole_weights: Array) -> Array:
        """Return the flattening (row, along, 3) under those forces (n,) which act beside the fillet.

        It would show there as a stress that grows on a finer mesh. `pole_weights` has the shape (n, load).
        """
        mesh = self.mesh
        up_of_loads = np.repeat(mesh.knots.up.nodes[mesh.first_wall_row :], mesh.poles.shape[2])
        up_the_flank = (pole_weights @ up_of_loads - mesh.wall.fillet_end) / (1 - mesh.wall.fillet_end)
        nearness = np.interp(up_the_flank, _BESIDE_FILLET, [1.0, 0.0])
        return self.flattening @ (forces * nearness @ pole_weights)

    @cached_property
    def _root_grid(self) -> tuple[Array, Array]:
        """The `up` and `along` at which the root stress is taken."""
        mesh = self.mesh
        up = np.linspace(_ROOT_START, 1, _ROOT_POINTS) * mesh.wall.fillet_end
        along = np.linspace(mesh.inset, 1 - mesh.inset, _ROOT_POINTS_PER_POLE * mesh.poles.shape[2] + 1)
        if mesh.groove:  # each helix ends there too. One that is too narrow for both insets keeps its middle
            first, last = mesh.groove
            inset = min(mesh.inset, first / 2, (1 - last) / 2)
            half_count = len(along) // 2
            along = np.linspace([inset, last + inset], [first - inset, 1 - inset], half_count).T.ravel()
        return up, along

    @cached_property
    def _root(self) -> _WallField:
        """The root's radius, angle and z on that grid."""
        return _on_wall(self.mesh, self.mesh.wall_poles, *self._root_grid)

    @property
    def root_points(self) -> Array:
        """Where the root stress is taken, in the member's frame; shape (up, along, 3)."""
        radius, angle, z = np.moveaxis(self._root.value, -1, 0)
        return vector(radius * np.cos(angle), radius * np.sin(angle), z)

    def root_stress(self, displacements: Array) -> Array:
        """Find the greatest tension (up, along) at the `root_points`, from the displacements (row, along, 3) of poles.

        No force acts on the root, so it is in plane stress, and the strain of its surface gives the whole stress. With
        the principal strains ε₁ and ε₂, that is σ₁ = (ε₁ + ε₂) / 2(1 - ν) + (ε₁ - ε₂) / 2(1 + ν).
        """
        root = self._root
        tangent_up = _as_lengths(root.value, root.slope_up)
        tangent_along = _as_lengths(root.value, root.slope_along)
        moved = _on_wall(self.mesh, displacements, *self._root_grid)
        # The radial and tangential directions turn with the angle, which adds to a displacement's slopes.
        per_angle = vector(-moved.value[..., 1], moved.value[..., 0], 0.0)
        change_up = moved.slope_up + per_angle * root.slope_up[..., 1:2]
        change_along = moved.slope_along + per_angle * root.slope_along[..., 1:2]

        # E, F and G are the first fundamental form, and the strains are half of its changes.
        e = dot(tangent_up, tangent_up)
        f = dot(tangent_up, tangent_along)
        g = dot(tangent_along, tangent_along)
        strain_up = dot(tangent_up, change_up)
        strain_along = dot(tangent_along, change_along)
        shear = (dot(tangent_up, change_along) + dot(tangent_along, change_up)) / 2
        determinant = e * g - f * f
        mean_strain = (strain_up * g - 2 * shear * f + strain_along * e) / (2 * determinant)
        strain_product = (strain_up * strain_along - shear**2) / determinant
        half_difference = np.sqrt(np.maximum(mean_strain**2 - strain_product, 0))
        return mean_strain / (1 - self.poisson) + half_difference / (1 + self.poisson)


def _inward_normals(mesh: ToothMesh) -> tuple[Array, Array]:
    """Find the normals (row, along, 3) into the loaded wall at its poles, and the depths to the tooth's middle."""
    up = mesh.knots.up.nodes[mesh.first_wall_row :]
    along = mesh.knots.along.nodes
    # The mean from both sides of each pole serves the one on a herringbone's apex too.
    sides = [_on_wall(mesh, mesh.wall_poles, up, (along + nudge).clip(0, 1)) for nudge in (-OFF_EDGE, OFF_EDGE)]
    wall = _WallField(*np.mean(sides, axis=0))
    middle_poles = mesh.poles[mesh.first_wall_row :, mesh.poles.shape[1] // 2]
    to_middle = _as_lengths(wall.value, _on_wall(mesh, middle_poles, up, along).value - wall.value)
    normals = unit(cross(_as_lengths(wall.value, wall.slope_up), _as_lengths(wall.value, wall.slope_along)))
    normals *= np.sign(dot(normals, to_middle).sum())
    return normals, np.abs(dot(normals, to_middle))


def _load_cases(mesh: ToothMesh, normals: Array, cut_size: int) -> Array:
    """List the forces (row, across, along, 3, case) for which one tooth is solved.

    The cases are a unit force on each of the `cut_size` unknowns of the rim's cut behind the tooth, the same on the cut
    ahead of it, and then the loads.
    """
    rows, columns, slices, _ = mesh.poles.shape
    rim_rows = mesh.first_wall_row
    load_count = (rows - rim_rows) * slices
    cases = np.zeros((rows, columns, slices, 3, 2 * cut_size + load_count))
    on_cut = np.eye(cut_size).reshape(rim_rows, slices, 3, cut_size)
    cases[1 : rim_rows + 1, 0, ..., :cut_size] = on_cut
    cases[1 : rim_rows + 1, -1, ..., cut_size : 2 * cut_size] = on_cut
    loads = np.eye(load_count).reshape(-1, slices, 1, load_count) * normals[..., None]
    cases[rim_rows:, mesh.wall_column, ..., 2 * cut_size :] = loads
    return cases


def _forces_in_chain(cut_displacements: Array, cut_size: int) -> Array:
    """Join copies of a tooth in a chain, and find the forces on each as the middle one bears each load.

                  load
           _      _ ↙    _
         _/ \\_  _/ \\_  _/ \\_
        |_____||_____||_____|       the forces across the cuts are those that close them all
              ↑cut   ↑cut

    `cut_displacements` (2 cut_size, case) says how one tooth's two cuts move in each of the `_load_cases`. The result
    is each tooth's multiple of each case, shape (tooth, case, load).
    """
    behind = slice(cut_size)
    ahead = slice(cut_size, 2 * cut_size)
    loads = slice(2 * cut_size, None)
    case_count = cut_displacements.shape[1]
    load_count = case_count - 2 * cut_size
    joints = _CHAIN - 1
    middle = _CHAIN // 2

    flexibility = np.kron(np.eye(joints), cut_displacements[ahead, ahead] + cut_displacements[behind, behind])
    flexibility -= np.kron(np.eye(joints, k=-1), cut_displacements[ahead, behind])
    flexibility -= np.kron(np.eye(joints, k=1), cut_displacements[behind, ahead])
    openings = np.zeros((joints, cut_size, load_count))
    openings[middle - 1] = cut_displacements[behind, loads]
    openings[middle] = -cut_displacements[ahead, loads]
    joint_forces = solve_dense(flexibility, openings.reshape(-1, load_count), assume_a="pos", check_finite=False)
    joint_forces = joint_forces.reshape(openings.shape)

    forces = np.zeros((_CHAIN, case_count, load_count))
    forces[1:, behind] = -joint_forces
    forces[:-1, ahead] = joint_forces
    forces[middle, loads] = np.eye(load_count)
    return forces


def _flattening(mesh: ToothMesh, stiffness: Stiffness, loads: Array) -> Array:
    """Solve for the wall's displacements (row, along, 3, load) with the tooth's middle held.

    `loads` has the shape (row, across, along, 3, load).
    """
    rows, columns, slices, _ = mesh.poles.shape
    row_size = stiffness.blocks.shape[2]
    free_size = row_size // columns * (columns // 2)
    free = slice(free_size) if mesh.wall_column == 0 else slice(row_size - free_size, row_size)
    blocks = stiffness.blocks[1:, :, free, free].copy()
    forces = loads.reshape(rows, row_size, -1)[1:, free].copy()
    displacements = solve(blocks, forces).reshape(rows - 1, columns // 2, slices, 3, -1)
    return displacements[mesh.first_wall_row - 1 :, mesh.wall_column]


def bending_compliance(mesh: ToothMesh, stiffness: Stiffness, poisson: float) -> BendingCompliance:
    """Solve a tooth whose bottom row of poles is held. The stiffness matrix is overwritten."""
    rows, _, slices, _ = mesh.poles.shape
    rim_rows = mesh.first_wall_row
    cut_size = rim_rows * slices * 3
    normals, depths = _inward_normals(mesh)
    load_count = depths.size
    cases = _load_cases(mesh, normals, cut_size)
    flattening = _flattening(mesh, stiffness, cases[..., 2 * cut_size :])

    # The held row is left out, so each row's index is one less here.
    free_cases = cases.reshape(rows, -1, cases.shape[-1])[1:]
    lone_tooth = solve(stiffness.blocks[1:], free_cases).reshape(cases[1:].shape)
    on_cuts = np.concatenate([lone_tooth[:rim_rows, 0], lone_tooth[:rim_rows, -1]]).reshape(2 * cut_size, -1)
    on_wall = lone_tooth[rim_rows - 1 :, mesh.wall_column].reshape(3 * load_count, -1)

    forces = _forces_in_chain(on_cuts, cut_size)[1:-1]
    displacements = (on_wall @ forces).reshape(len(forces), -1, slices, 3, load_count)
    matrices = np.einsum("rsd,trsdl->trsl", normals, displacements).reshape(len(forces), load_count, load_count)
    matrices[NEIGHBOURS] -= np.einsum("rsd,rsdl->rsl", normals, flattening).reshape(load_count, load_count)
    return BendingCompliance(mesh, poisson, displacements, flattening, matrices, depths.ravel())

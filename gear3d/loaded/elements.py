"""The stiffness matrix of a tooth's mesh, and its solution. Displacements are radial, tangential and axial.

In those directions a tooth is the same wherever it stands round its member, and a helix is a straight line.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import cholesky
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dtrtri

from gear3d.loaded.tooth_mesh import ToothMesh, basis
from gear3d.numerics import Array
from gear3d.teeth.surface import Knots
from gear3d.tolerances import EMPTY_ELEMENT

# The strain in cylindrical coordinates takes four *terms* of a shape function: its three slopes, and its value over r.
_RADIAL, _TANGENTIAL, _AXIAL, _OVER_RADIUS = range(4)
_TERMS = 4


class Stiffness(NamedTuple):
    """A symmetric matrix in blocks, one for each two rows of poles that share an element."""

    blocks: Array  # shape (row, rows further up, unknown, unknown); the unknowns run (across, along, direction)
    folded_share: float  # of the volume, that is mapped inside out


class _Spans(NamedTuple):
    """The elements in one direction of the mesh, with their Gauss points."""

    poles: Array  # the indices of those that shape each span, shape (span, pole)
    values: Array  # of their shape functions, shape (span, point, pole)
    slopes: Array
    weights: Array  # of the quadrature, shape (span, point)


def _spans(knots: Knots) -> _Spans:
    order = knots.degree + 1
    breaks = np.unique(knots.values)
    half_lengths = np.diff(breaks)[:, None] / 2
    nodes, weights = leggauss(order)
    points = breaks[:-1, None] + half_lengths * (1 + nodes)
    poles = np.searchsorted(knots.values, points[:, :1]) - order + np.arange(order)
    values = np.take_along_axis(basis(knots, points), poles[:, None], axis=2)
    slopes = np.take_along_axis(basis(knots, points, derivative=1), poles[:, None], axis=2)
    return _Spans(poles, values, slopes, half_lengths * weights)


def _hookes_law(poisson: float) -> Array:
    """Tabulate λ tr ε tr ε' + 2μ ε:ε' for a Young's modulus of one; shape (term × term, direction × direction)."""
    gradient = np.zeros((3, 3, 3, _TERMS))  # the displacement's gradient (3, 3), for each direction and term
    for direction in range(3):
        gradient[direction, :, direction, :3] = np.eye(3)
    gradient[_TANGENTIAL, _TANGENTIAL, _RADIAL, _OVER_RADIUS] = 1
    gradient[_RADIAL, _TANGENTIAL, _TANGENTIAL, _OVER_RADIUS] = -1
    strain = (gradient + gradient.swapaxes(0, 1)) / 2
    dilatation = np.trace(strain)
    shear_modulus = 1 / (2 * (1 + poisson))
    lame = 2 * shear_modulus * poisson / (1 - 2 * poisson)
    energy = lame * np.einsum("ci,dj->ijcd", dilatation, dilatation)
    energy += 2 * shear_modulus * np.einsum("pqci,pqdj->ijcd", strain, strain)
    return energy.reshape(_TERMS**2, 9)


def _tensor_product(up: Array, across: Array, along: Array) -> Array:
    """Multiply one span's table (point, pole) by two of (span, point, pole), to give (element, point, pole)."""
    product = np.einsum("pa,jqb,krc->jkpqrabc", up, across, along)
    return product.reshape(len(across) * len(along), np.prod(product.shape[2:5]), -1)


def _layer_terms(poles: Array, layer: _Spans, across: _Spans, along: _Spans) -> tuple[Array, Array]:
    """Evaluate one layer of elements, which is one span of `up`, from each element's poles (element, pole, 3).

    Return the shape functions' terms (element, point, term, pole), and the signed volume (element, point) of each
    Gauss point.
    """
    values = _tensor_product(layer.values, across.values, along.values)
    slope_up = _tensor_product(layer.slopes, across.values, along.values)
    slope_across = _tensor_product(layer.values, across.slopes, along.values)
    slope_along = _tensor_product(layer.values, across.values, along.slopes)
    slopes = np.stack([slope_up, slope_across, slope_along], axis=2)
    radii = values @ poles[..., :1]
    jacobians = slopes @ poles[:, None]
    jacobians[..., _TANGENTIAL] *= radii
    areas = _tensor_product(np.ones((1, 1)), across.weights[..., None], along.weights[..., None])[..., 0]
    weights = (layer.weights[:, None] * areas[:, None]).reshape(len(areas), -1)
    terms = np.concatenate([np.linalg.inv(jacobians) @ slopes, (values / radii)[:, :, None]], axis=2)
    return terms, np.linalg.det(jacobians) * weights


def stiffness(mesh: ToothMesh, poisson: float) -> Stiffness:
    """Assemble the stiffness matrix for a Young's modulus of one, a layer of elements at a time."""
    up, across, along = map(_spans, mesh.knots)
    hookes_law = _hookes_law(poisson)
    rows, columns, slices, _ = mesh.poles.shape
    order = up.poles.shape[1]
    row_size = 3 * columns * slices
    # The poles that each element of a layer has in one row, and where each two of their unknowns meet in a block.
    poles_in_row = (across.poles[:, None, :, None] * slices + along.poles[None, :, None, :]).reshape(-1, order**2)
    unknowns = 3 * poles_in_row[..., None] + np.arange(3)
    in_block = (unknowns[:, :, None, :, None] * row_size + unknowns[:, None, :, None, :]).ravel()

    def block(lower_terms: Array, upper_terms: Array) -> Array:
        """Integrate the energy between two rows of poles, from their terms (element, point, term × pole)."""
        products = (lower_terms.swapaxes(1, 2) @ upper_terms).reshape(-1, _TERMS, order**2, _TERMS, order**2)
        entries = products.transpose(0, 2, 4, 1, 3).reshape(-1, _TERMS**2) @ hookes_law
        return np.bincount(in_block, entries.ravel(), row_size**2).reshape(row_size, row_size)

    blocks = np.zeros((rows, order, row_size, row_size))
    volumes = []
    # In a groove, the tooth's elements are all but empty. A layer's elements run along fastest.
    breaks = np.unique(mesh.knots.along.values)
    first, last = mesh.groove or (0.0, 0.0)
    moduli = np.tile(np.where((first <= breaks[:-1]) & (breaks[1:] <= last), EMPTY_ELEMENT, 1.0), len(across.poles))
    for layer in map(_Spans, *up):
        layer_poles = mesh.poles[layer.poles].reshape(order, -1, 3)
        element_poles = layer_poles[:, poles_in_row].swapaxes(0, 1).reshape(len(poles_in_row), -1, 3)
        terms, volume = _layer_terms(element_poles, layer, across, along)
        terms *= np.sqrt(np.abs(volume))[..., None, None]  # so that the product of two holds the volume once
        if layer.poles[0] >= mesh.first_wall_row:
            terms *= np.sqrt(moduli)[:, None, None, None]
        by_row = [part.reshape(*volume.shape, -1) for part in np.split(terms, order, axis=3)]
        for lower in range(order):
            for upper in range(lower, order):
                blocks[layer.poles[lower], upper - lower] += block(by_row[lower], by_row[upper])
        volumes.append(volume)
    whole_volume = np.abs(volumes).sum()
    folded_volume = (whole_volume - abs(np.sum(volumes))) / 2
    return Stiffness(blocks, float(folded_volume / whole_volume))


def _triangle_times(upper: Array, matrix: Array, transposed: bool) -> Array:
    """Return `upper @ matrix` or `upper.T @ matrix`, at half the cost. BLAS gets both as they lie in memory."""
    return dtrmm(1.0, upper.T, matrix.T, side=1, lower=1, trans_a=transposed).T


def solve(blocks: Array, loads: Array) -> Array:
    """Find the displacements (row, unknown, case) under loads of that shape. Both arguments are overwritten.

    This is Cholesky's method by blocks, K = UᵀU. LAPACK's banded solver takes its loads one at a time, and is ten times
    as slow with hundreds of them.
    """
    rows, order = blocks.shape[:2]
    # Factorise, and solve Uᵀy = loads on the way. Each diagonal block of U is kept as its inverse.
    for row in range(rows):
        inverse = dtrtri(cholesky(blocks[row, 0], check_finite=False))[0]
        blocks[row, 0] = inverse
        begun = slice(np.flatnonzero(loads[row].any(axis=0)).max(initial=0) + 1)  # the later cases load higher rows
        loads[row, :, begun] = _triangle_times(inverse, loads[row, :, begun], transposed=True)
        band = min(order, rows - row)
        for near in range(1, band):
            blocks[row, near] = _triangle_times(inverse, blocks[row, near], transposed=True)
        for near in range(1, band):
            loads[row + near, :, begun] -= blocks[row, near].T @ loads[row, :, begun]
            for far in range(near, band):
                blocks[row + near, far - near] -= blocks[row, near].T @ blocks[row, far]
    # Solve U x = y.
    for row in reversed(range(rows)):
        for near in range(1, min(order, rows - row)):
            loads[row] -= blocks[row, near] @ loads[row + near]
        loads[row] = _triangle_times(blocks[row, 0], loads[row], transposed=False)
    return loads

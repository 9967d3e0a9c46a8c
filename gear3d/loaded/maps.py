"""The greatest pressure that each point of a flank bears as the teeth roll."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import griddata
from scipy.spatial import QhullError

from gear3d.loaded.distribution import LoadDistribution, peak_pressure
from gear3d.loaded.edges import sections_at_end
from gear3d.names import HEEL, TOE, PairMember
from gear3d.numerics import Array, lerp

_ROWS = 25  # up the flank
_COLUMNS = 41  # along it
_INSIDE_ENDS = 0.005  # of the face: the outermost columns are read this far in, to lie within the samples' hull


class PressureMap(NamedTuple):
    """A grid on one flank; each of shape (row, column)."""

    u: Array
    v: Array
    pressure: Array


class _Samples(NamedTuple):
    """The strips that cross one flank; each of shape (n,)."""

    u: Array
    v: Array
    pressure: Array  # no higher than the peak pressure, even in the border along an edge
    flank_pressure: Array  # zero in that border


def _samples(distributions: list[LoadDistribution], member: PairMember, tooth: int) -> _Samples:
    """Gather the strips on a stored tooth, but for those that bear on a tip or a foot."""
    peak = peak_pressure(distributions)
    stored_teeth = distributions[0].cycle.projectors[member].surface.teeth
    tables = []
    for distribution in distributions:
        u, v = distribution.lines.places(member)
        # The outermost strips stand for the flank right up to the ends of their line.
        v = np.column_stack([sections_at_end(v, TOE), v[:, 1:-1], sections_at_end(v, HEEL)])
        table = np.stack([u, v, np.minimum(distribution.pressures, peak), distribution.flank_pressures])
        is_on_tooth = distribution.lines.teeth[member] % stored_teeth == tooth
        tables.append(table[:, is_on_tooth[:, None] & (distribution.strips.edge_distances >= 0)])
    return _Samples(*np.concatenate(tables, axis=1))


def _nearest_inner(grid: Array, value: float) -> int:
    """Find the index of the grid's value that is nearest to another, leaving out the first and the last."""
    return 1 + int(np.argmin(np.abs(grid[1:-1] - value)))


def pressure_map(distributions: list[LoadDistribution], member: PairMember, tooth: int) -> PressureMap:
    """Map one tooth, by interpolating between the lines of contact. One point of the grid lies on the tooth's peak."""
    cycle = distributions[0].cycle
    facing = cycle.facing(member, distributions[0].lines.side)
    foot, tip = cycle.projectors[member].surface.flank(facing, np.array(tooth))
    samples = _samples(distributions, member, tooth)
    sample_heights = (samples.u - foot) / (tip - foot)

    heights = np.linspace(0, 1, _ROWS)
    sections = cycle.across(member, np.linspace(0, 1, _COLUMNS))
    at_peak = np.zeros((_ROWS, _COLUMNS))
    if samples.flank_pressure.any():
        highest = np.argmax(samples.flank_pressure)
        row = _nearest_inner(heights, sample_heights[highest])
        column = _nearest_inner(sections, samples.v[highest])
        heights[row] = sample_heights[highest]
        sections[column] = np.clip(samples.v[highest], sections[0], sections[-1])
        at_peak[row, column] = samples.flank_pressure[highest]

    height, v = np.meshgrid(heights, sections, indexing="ij")
    grid = (height, np.clip(v, _INSIDE_ENDS, 1 - _INSIDE_ENDS))
    try:
        pressure = griddata((sample_heights, samples.v), samples.pressure, grid, fill_value=0.0, rescale=True)
    except (QhullError, ValueError):  # too few lines cross this tooth to span any area
        pressure = np.zeros_like(at_peak)
    pressure[cycle.projectors[member].blank.in_groove(v)] = 0.0
    return PressureMap(lerp(foot, tip, height), v, np.maximum(pressure, at_peak))

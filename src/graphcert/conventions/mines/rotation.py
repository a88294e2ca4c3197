"""Block models whose grid is turned against the world's axes."""

import numpy as np

from graphcert.conventions.mines.node_rows import NodeRows
from graphcert.core.arrays import Array

_LEAST_COLUMNS = 6  # Fewer may lie on a slanted line by chance.
_SAMPLED_COLUMNS = 20_000
_AGREEING_SHARE, _AGREEING_DEGREES = 0.8, 1  # Of the directions from columns to their neighbours.
_SAME_PLANE = 0.05  # As a share of the distance between neighbours.


def unrotated(x: Array, y: Array) -> tuple[Array, Array, float]:
    """The centres along the grid's own axes, and the azimuth of its y axis, from -45 to 45."""
    planes = len(np.unique(x)) * len(np.unique(y))
    if 8 * planes < len(x):  # So many rows on so few planes show that the grid follows the axes.
        return x, y, 0
    is_whole = (x == x.round()).all() and (y == y.round()).all()
    if is_whole and 1 in np.diff(np.unique(x)) and np.ptp(x) < 4 * len(np.unique(x)):
        return x, y, 0  # Indices.
    columns, column_of = np.unique(x + 1j * y, return_inverse=True)
    if len(columns) < _LEAST_COLUMNS or len(columns) > 0.6 * planes:
        return x, y, 0
    from scipy.spatial import KDTree

    points = np.stack([columns.real, columns.imag], axis=1)
    sample = slice(None, None, len(points) // _SAMPLED_COLUMNS + 1)
    steps = columns[KDTree(points).query(points[sample], k=[2])[1][:, 0]] - columns[sample]
    # The fourth power makes the four directions of a grid one.
    turns = (steps / np.abs(steps)) ** 4
    agrees = (
        np.abs(np.angle(turns / np.exp(1j * np.angle(turns.sum())), deg=True))
        < 4 * _AGREEING_DEGREES
    )
    if agrees.mean() < _AGREEING_SHARE or np.median(np.abs(np.angle(turns))) < 1e-5:
        return x, y, 0

    angle, gap = np.angle(turns[agrees].sum()) / 4, _SAME_PLANE * np.median(np.abs(steps))
    for _ in range(3):  # Printed centres are rounded, so fit the angle to whole planes.
        turned = columns * np.exp(-1j * angle)
        along, across = (own - _snapped(own, gap) for own in (turned.real, turned.imag))
        lever = turned.real - _means(turned.real, _planes(turned.imag, gap))
        other_lever = turned.imag - _means(turned.imag, _planes(turned.real, gap))
        angle += (lever @ across - other_lever @ along) / (
            lever @ lever + other_lever @ other_lever
        )
    turned = columns * np.exp(-1j * angle)
    own_x, own_y = (_snapped(own, gap)[column_of] for own in (turned.real, turned.imag))
    return own_x, own_y, float(-np.degrees(angle))


def _planes(values: Array, gap: float) -> Array:
    """Numbers the clusters of values that lie within `gap` of each other."""
    order, plane = values.argsort(), np.empty(len(values), np.intp)
    plane[order] = np.append(0, (np.diff(values[order]) > gap).cumsum())
    return plane


def _means(values: Array, plane: Array) -> Array:
    means: Array = (np.bincount(plane, values) / np.bincount(plane))[plane]
    return means


def _snapped(values: Array, gap: float) -> Array:
    """Each at the mean of its plane. A stray one stays, to be reported."""
    means = _means(values, _planes(values, gap))
    return np.where(np.abs(values - means) < gap, means, values)


def stated_rotation(rows: NodeRows) -> float:
    """Datamine keeps a rotated model in its own coordinates, with up to three turns beside them."""
    records, rotation = rows.records, 0.0
    for turn in "123" if rows.choices.is_current else ():
        columns = records.find(f"angle{turn}"), records.find(f"rotaxis{turn}")
        if columns[0] is not None and columns[1] is not None:
            angle, axis = (rows.amounts(at or 0, "rotation")[0].floats()[0] for at in columns)
            if angle and axis in (1, 2):
                raise rows.error(0, "the model is tilted, and only level benches have a pit")
            rotation += angle * (axis == 3)
    return rotation

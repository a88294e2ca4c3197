"""Distances on the Earth, and from a map's own coordinates to longitude and latitude."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from graphcert.conventions.streets.extra import maps_package
from graphcert.core.arrays import Flags, Floats
from graphcert.core.errors import InputError
from graphcert.core.numbers import Numbers
from graphcert.core.wording import quoted

RADIUS = 6_371_009  # Of the mean sphere, in metres. OSMnx measures on the same one.
DEGREES = "EPSG:4326"
# WGS 84, NAD83 and ETRS89 agree to a metre or two, so these need no pyproj.
_PLAIN_DEGREES = re.compile(
    r"(\+init=|\{'init': '|urn:ogc:def:crs:)?(epsg:+(4326|4269|4258)|(ogc:[\d.:]*)?crs:?84)('\})?"
    r"( \+\S+)*|\+proj=(longlat|latlong)( \+\S+)*|wgs.?84",
    re.IGNORECASE,
)


def are_degrees(points: Floats) -> Flags:
    """Which rows could be a longitude and a latitude."""
    flags: Flags = (np.abs(points[..., 0]) <= 180) & (np.abs(points[..., 1]) <= 90)
    return flags


def is_projected(crs: str | None) -> bool:
    """Whether coordinates in this system must be converted to give longitude and latitude."""
    return bool(crs) and not _PLAIN_DEGREES.fullmatch((crs or "").strip())


def metres_between(start: Floats, end: Floats) -> Floats:
    """Along great circles, by the haversine formula. The rows are longitude and latitude."""
    (x1, y1), (x2, y2) = np.radians(start).T, np.radians(end).T
    haversine = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    metres: Floats = 2 * RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return metres


def on_plane(degrees: Floats, around: Floats | None = None) -> Floats:
    """In metres east and north. It is true to scale across a city `around` these points."""
    around = degrees if around is None else around
    latitude = float(np.median(around[:, 1]))
    east, north = (degrees - (around[0, 0], latitude)).T
    narrowing = max(math.cos(math.radians(latitude)), 0.01)
    plane: Floats = np.column_stack([((east + 180) % 360 - 180) * narrowing, north])
    return plane * math.radians(RADIUS)


def in_thousandths(lengths: Floats) -> Numbers:
    """Rounded to millimetres, a length does not depend on the last bit of a machine's sine."""
    return Numbers(np.rint(lengths * 1000).astype(np.int64), 1000)


def in_degrees(points: Floats, crs: str) -> Floats:
    """A point that lies outside the system's range is not finite."""
    with _offline(crs) as pyproj:
        to_degrees = pyproj.Transformer.from_crs(_system(pyproj, crs), DEGREES, always_xy=True)
        xs, ys = to_degrees.transform(points[:, 0].tolist(), points[:, 1].tolist())
    return np.round(np.column_stack([xs, ys]), 8)  # About a millimetre.


def metres_per_unit(crs: str) -> float | None:
    """None if the coordinates are angles."""
    with _offline(crs) as pyproj:
        system = _system(pyproj, crs)
        return float(system.axis_info[0].unit_conversion_factor) if system.is_projected else None


def _system(pyproj: Any, crs: str) -> Any:
    old_style = re.search(r"init\W+(epsg:\d+)", crs, re.IGNORECASE)
    return pyproj.CRS.from_user_input(old_style[1] if old_style else crs)


@contextmanager
def _offline(crs: str) -> Iterator[Any]:
    """PROJ can be set to download its correction grids. Here it must not."""
    pyproj = maps_package("pyproj", "a map in projected coordinates")
    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        yield pyproj
    except (pyproj.exceptions.ProjError, ValueError, RecursionError):
        cause = f"the coordinate system {quoted(crs)} cannot be converted to longitude and latitude"
        raise InputError(cause) from None
    finally:
        pyproj.network.set_network_enabled(was_online)

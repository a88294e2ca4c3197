"""The lengths of a layer's lines, in metres where its coordinates allow."""

from typing import NamedTuple

from graphcert.conventions.records import Records
from graphcert.conventions.streets import earth
from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Floats, first
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted

# A projection that stretches lengths by less is one for measuring. Web Mercator is not.
_MOST_STRETCH = 0.01


class Measure(NamedTuple):
    plane: Lines  # In metres, near enough to tell which points meet.
    strides: Floats  # As `Lines.strides`.
    unit: str | None
    words: str


def measured(records: Records, lines: Lines) -> Measure:
    crs, degrees, own = records.crs or "", lines, lines.strides(on_earth=False)
    try:
        if earth.is_projected(crs):
            degrees = lines._replace(points=earth.in_degrees(lines.points, crs))
        factor = earth.metres_per_unit(crs) if earth.is_projected(crs) else None
    except InputError as error:
        raise records.places.error(str(error)) from None
    if (stray := first(~earth.are_degrees(degrees.points))) is not None:
        if crs:
            point = " ".join(f"{value:.10g}" for value in lines.points[stray])
            cause = f"the point {point} lies outside the coordinate system {quoted(crs)}"
            raise records.places.error(f"{cause}; save the layer again with its true one")
        words = "lengths measured in the unit of the coordinates, whose system is not given"
        return Measure(lines, own, None, words)
    strides, plane = degrees.strides(on_earth=True), earth.on_plane(degrees.points)
    if factor and abs(own.sum() * factor - strides.sum()) < _MOST_STRETCH * strides.sum():
        strides = own * factor
    words = "lengths measured in metres" + ", from longitude and latitude" * (not crs)
    return Measure(lines._replace(points=plane), strides, "m", words)

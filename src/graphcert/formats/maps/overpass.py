"""OpenStreetMap's data as JSON, which Overpass and the site's own API give."""

import re
from typing import Any

from graphcert.conventions.records import Records
from graphcert.conventions.streets.openstreetmap import Extract
from graphcert.core.errors import error_at
from graphcert.core.wording import quoted
from graphcert.formats.json_text import parse
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_HEAD = 4096
_SIGNS = re.compile(rb'"osm3s"\s*:|"elements"\s*:\s*\[\s*\{[^{}]*?"(lat|nodes|members|bounds)"\s*:')


def recognises(source: Source, options: ReadOptions) -> bool:
    return _SIGNS.search(source.text, 0, _HEAD) is not None


def read(source: Source, options: ReadOptions) -> Records:
    document = parse(source)
    if not isinstance(document, dict) or not isinstance(document.get("elements"), list):
        raise source.error("this JSON is not Overpass's: it has no list of elements")
    if "error" in (remark := str(document.get("remark"))):
        raise source.error(f"the download is incomplete; Overpass says {quoted(remark)}")
    extract = Extract(source.name, "Overpass JSON", options.network)
    for number, element in enumerate(document["elements"], 1):
        try:
            _add(extract, element)
        except KeyError as error:
            cause = f"it has no {quoted(error.args[0])}; end the query with out body or out geom"
            raise error_at(source.name, number, cause, "element") from None
        except (TypeError, ValueError, AttributeError, OverflowError):
            cause = "this is no node, way or relation as OpenStreetMap has them"
            raise error_at(source.name, number, cause, "element") from None
    return extract.records(with_bans=not options.no_turn_bans)


def _add(extract: Extract, element: Any) -> None:
    if (kind := element["type"]) == "node":
        extract.add_node(_id(element["id"]), float(element["lon"]), float(element["lat"]))
        return
    tags = {key: _text(own) for key, own in element.get("tags", {}).items() if own is not None}
    if kind == "way" and extract.wants(tags):
        nodes = list(map(_id, element["nodes"]))
        extract.add_way(_id(element["id"]), nodes, tags)
        for node, point in zip(nodes, element.get("geometry", ()), strict=False):
            if point is not None:  # It lies outside the box that `out geom` was given.
                extract.add_node(node, float(point["lon"]), float(point["lat"]))
    elif kind == "relation" and tags.get("type", "").startswith("restriction"):
        members = [
            (_text(member["type"])[:1], _id(member["ref"]), _text(member.get("role", "")))
            for member in element["members"]
        ]
        extract.add_relation(_id(element["id"]), members, tags)


def _text(value: Any) -> str:
    return str(value).encode(errors="replace").decode()


def _id(value: Any) -> int:
    """A script that has rewritten the file may have left text or floats."""
    if abs(number := int(value)) >> 62 or (isinstance(value, float) and value != number):
        raise ValueError
    return number

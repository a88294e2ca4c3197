"""OpenStreetMap's binary format, by Osmium."""

from typing import Any

from graphcert.conventions.records import Records
from graphcert.conventions.streets.extra import maps_package
from graphcert.conventions.streets.openstreetmap import Extract
from graphcert.core.errors import InputError
from graphcert.core.wording import printable
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source


def read(source: Source, options: ReadOptions) -> Records:
    extract = Extract(source.name, "PBF", options.network)
    try:
        _gather(maps_package("osmium", "an .osm.pbf file"), source.text, extract)
    except InputError as error:
        raise source.error(str(error)) from None
    except (RuntimeError, ValueError, IndexError, OverflowError) as error:
        cause = printable(str(error)[:200])
        raise source.error(f"the PBF file is damaged or cut short: {cause}") from None
    return extract.records(with_bans=not options.no_turn_bans)


def _gather(osmium: Any, data: bytes, extract: Extract) -> None:
    """Osmium holds all the nodes' places, and Python sees only those of streets."""

    def objects(kinds: Any, *filters: Any) -> Any:
        file = osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), kinds)
        for chosen in filters:
            file.with_filter(chosen)
        return file

    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    # In a pass of their own, since a file that is not sorted may have them after the ways.
    list(objects(osmium.osm.NODE, locations, osmium.filter.EntityFilter(osmium.osm.NOTHING)))
    drafts = set()  # The index holds no negative ids, which editors give to new nodes.
    for way in objects(osmium.osm.WAY, osmium.filter.KeyFilter("highway"), locations):
        if way.visible and extract.wants(tags := dict(way.tags)):
            nodes = [(node.ref, node.location) for node in way.nodes]
            extract.add_way(way.id, [node for node, _ in nodes], tags)
            for node, location in nodes:
                if location.valid():
                    extract.add_node(node, location.lon, location.lat)
                elif node < 0:
                    drafts.add(node)
    for node in objects(osmium.osm.NODE) if drafts else ():
        if node.id in drafts and node.location.valid():
            extract.add_node(node.id, node.location.lon, node.location.lat)
    for relation in objects(osmium.osm.RELATION, osmium.filter.KeyFilter("type")):
        if relation.visible and relation.tags["type"].startswith("restriction"):
            members = [(member.type, member.ref, member.role) for member in relation.members]
            extract.add_relation(relation.id, members, dict(relation.tags))

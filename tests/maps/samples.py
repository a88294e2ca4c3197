"""Small maps of our own, in each format."""

import json
from xml.sax.saxutils import quoteattr

import graphcert

STEP = 0.001  # In degrees: 111.195 m at the equator.
STREET = {"highway": "residential"}
# Node 5 is the middle of a cross, with 2 to its south, 4 west, 6 east and 8 north.
GRID = {
    3 * row + column + 1: (column * STEP, row * STEP) for row in range(3) for column in range(3)
}
CROSS = [(10 + arm, [arm, 5], STREET) for arm in (2, 4, 6, 8)]


def streets(given, **options):
    return graphcert.read_graph(given, problem="postman", **options)


def restriction(rule, origin, via, goal, **tags):
    members = [("way", origin, "from"), via if isinstance(via, tuple) else ("node", via, "via")]
    rule = {"restriction": rule} if rule else {}
    return [*members, ("way", goal, "to")], {"type": "restriction", **rule, **tags}


def osm_xml(nodes, ways, relations=()):
    def tagged(tags):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    lines += [f'<node id="{n}" lon="{x:.7f}" lat="{y:.7f}"/>' for n, (x, y) in nodes.items()]
    for way, refs, tags in ways:
        listed = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        lines.append(f'<way id="{way}">{listed}{tagged(tags)}</way>')
    for relation, (members, tags) in enumerate(relations, 1):
        listed = "".join(f'<member type="{k}" ref="{n}" role="{r}"/>' for k, n, r in members)
        lines.append(f'<relation id="{relation}">{listed}{tagged(tags)}</relation>')
    return "\n".join([*lines, "</osm>\n"])


def overpass_json(nodes, ways, relations=(), *, with_geometry=False):
    """With the nodes last, as `out body; >; out skel;` gives them."""
    points = {n: {"lat": round(y, 7), "lon": round(x, 7)} for n, (x, y) in nodes.items()}
    elements = [{"type": "way", "id": w, "nodes": refs, "tags": tags} for w, refs, tags in ways]
    if with_geometry:
        for way in elements:
            way["geometry"] = [points.get(node) for node in way["nodes"]]
    for relation, (members, tags) in enumerate(relations, 1):
        listed = [{"type": kind, "ref": ref, "role": role} for kind, ref, role in members]
        elements.append({"type": "relation", "id": relation, "members": listed, "tags": tags})
    if not with_geometry:
        elements += [{"type": "node", "id": node, **point} for node, point in points.items()]
    return json.dumps({"version": 0.6, "osm3s": {}, "elements": elements}, indent=1)


def as_pbf(xml_path):
    import osmium

    path = xml_path.with_suffix(".osm.pbf")
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for item in osmium.FileProcessor(xml_path):
            writer.add(item)
    return path


def geojson(*features, **more):
    """Each feature is its coordinates, or those and its properties."""

    def feature(given):
        points, properties = given if isinstance(given, tuple) else (given, {})
        kind = "MultiLineString" if isinstance(points[0][0], list) else "LineString"
        geometry = {"type": properties.pop("kind", kind), "coordinates": points}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    return json.dumps({"type": "FeatureCollection", **more, "features": [*map(feature, features)]})

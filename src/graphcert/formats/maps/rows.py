"""The rows that maps add to the table of formats. They are tried before all others."""

from graphcert.formats.format import Format

_XML = rb"(?s)(\s*+(<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>))*+\s*<"
_OBJECT = rb'\s*\{\s*"'
_ONLY_A_SHAPE = (
    rb'(?i)\s*+("?(wkt|geom(etry)?)"?,?[ \t]*\n\s*+)?"?(SRID=\d+;)?(MULTI)?(LINESTRING|POLYGON)'
    rb'\s*[ZM]*\s*\([-+\d\s.,()e]*\)"?,?[ \t]*(\n|$)'
)
_AS_LAYER = "open it in QGIS, or give it to ogr2ogr, and save its lines as GeoPackage or GeoJSON"
_AS_PBF = "convert it to .osm.pbf with osmconvert or osmium cat"

FORMATS = (
    Format("osm", "maps.osm_xml", ("osm",), _XML + rb"osm[\s>]"),
    Format("pbf", "maps.osm_pbf", ("pbf",), rb"(?s)\0\0..\n\tOSMHeader", is_binary=True),
    Format("overpass", "maps.overpass", start=_OBJECT, confirms=True),
    Format("geojson", "maps.geojson", ("geojson",), _OBJECT, confirms=True),
    Format("wkt", "maps.well_known", ("wkt",), _ONLY_A_SHAPE),
    Format(
        "geopackage",
        "maps.gis_files",
        start=rb"(?s)SQLite format 3\0.{52}GP(KG|1\d)",
        is_binary=True,
        aliases=("gpkg",),
    ),
    Format(
        "shapefile",
        "maps.gis_files",
        start=rb"\0\0\x27\x0a\0{20}|PK\x03\x04",
        confirms=True,
        is_binary=True,
        aliases=("shp",),
    ),
    Format("geoparquet", "maps.geoparquet", start=b"PAR1", confirms=True, is_binary=True),
    Format(
        "OpenStreetMap change",
        start=_XML + rb"osmChange[\s>]",
        advice="apply it to an extract with osmium apply-changes",
    ),
    Format("o5m", start=rb"\xff\xe0\x04o5[mc]2", is_binary=True, advice=_AS_PBF),
    Format("KML", start=_XML + rb"kml[\s>]", advice=_AS_LAYER),
    Format("GPX", start=_XML + rb"gpx[\s>]", advice=_AS_LAYER),
    Format("TopoJSON", None, ("topojson",), rb'\s*\{\s*"type"\s*:\s*"Topology"', advice=_AS_LAYER),
    Format("FlatGeobuf", start=rb"(?s)fgb.fgb", is_binary=True, advice=_AS_LAYER),
    Format(
        "Esri JSON",
        start=rb'(?s)\s*\{.{0,2000}?"geometryType"\s*:\s*"esriGeometry',
        advice=_AS_LAYER,
    ),
)

"""GeoPackages and shapefiles, by GDAL. It is given bytes, never a name that it might follow."""

import io
import lzma
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from graphcert.conventions.layers import chosen_layer
from graphcert.conventions.records import Records
from graphcert.conventions.streets.extra import maps_package
from graphcert.core.errors import InputError
from graphcert.core.wording import either, printable, quoted
from graphcert.formats.maps.layer import Layer, layer_records
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source, unpacking_limit, unpacks_too_far

_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE, _ZIP, _SQLITE = b"\0\0\x27\x0a", b"PK", b"SQLite format 3\0"
# The byte that gives a shapefile's kind of shape, and its last digit for lines and polygons.
_KIND_AT, _KINDS = 32, {3: "LineString", 5: "Polygon"}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError)


def recognises(source: Source, options: ReadOptions) -> bool:
    if not source.text.startswith(_ZIP):
        return True
    try:
        return bool(_shapefiles(zipfile.ZipFile(io.BytesIO(source.text))))
    except (*_ZIP_FAULTS, ValueError):
        return False


def read(source: Source, options: ReadOptions) -> Records:
    return layer_records(source, layer_of(source, "LineString", options.layer, options.encoding))


def layer_of(source: Source, kind: str, name: str | None, encoding: str | None = None) -> Layer:
    """The layer of this name or, without one, the only layer with this kind of shape."""
    is_package = source.text.startswith(_SQLITE)
    tool = "GeoPackage" if is_package else "shapefile"
    with _gdal(source, tool) as pyogrio:
        if is_package:
            data, layers = source.text, dict(pyogrio.list_layers(source.text).tolist())
            layer = name = _chosen(layers, kind, name)
            encoding = None
        else:
            parts, name = _shapefile_parts(source, kind, name)
            data, layer = _zipped(parts), None
        about, _, shapes, fields = pyogrio.raw.read(
            data, layer=layer, encoding=encoding, force_2d=True, datetime_as_string=True
        )
    if shapes is None:
        raise source.error(f"the layer {quoted(name)} is a table without shapes")
    properties = {key: field.tolist() for key, field in zip(about["fields"], fields, strict=True)}
    is_unknown = about["crs"] is None or '"Undefined' in about["crs"][:40]
    return Layer(tool, shapes, properties, None if is_unknown else about["crs"], name)


@contextmanager
def _gdal(source: Source, tool: str) -> Iterator[Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They speak of the name that it gives to the bytes.
            yield maps_package("pyogrio", f"a {tool}")
    except InputError as error:
        raise source.error(str(error).removeprefix(f"{source.name}: ")) from None
    except UnicodeError:
        raise source.error(f"the {tool}'s text cannot be decoded; give its --encoding") from None
    except (*_ZIP_FAULTS, ValueError, LookupError, OverflowError) as error:
        cause = printable(str(error).partition("\n")[0][:200])
        cause = "" if "/vsimem/" in cause else f": {cause}"
        raise source.error(f"the {tool} is damaged{cause}") from None


def _chosen(layers: dict[str, Any], kind: str, name: str | None) -> str:
    names = [own for own, shapes in layers.items() if name is None and kind in str(shapes)]
    if not (names := names or list(layers)):
        raise InputError("it holds no layer")
    if len(names) > 1 and kind == "Polygon":
        raise InputError("it holds several layers; save the area's polygon in a file of its own")
    return names[chosen_layer(names, name)]


def _shapefiles(archive: zipfile.ZipFile) -> list[str]:
    names = (name for name in archive.namelist() if "__MACOSX" not in name)
    return [name for name in names if name.lower().endswith(".shp")]


def _shapefile_parts(
    source: Source, kind: str, name: str | None
) -> tuple[dict[str, bytes], str | None]:
    """The files of one layer by their endings, and its name."""
    if not source.text.startswith(_ZIP):
        beside = [] if source.path is None else parts_beside(Path(source.path))
        parts = {".shp": source.text} | {own.suffix.lower(): own.read_bytes() for own in beside}
        return parts, name and _chosen({Path(source.name).stem: kind}, kind, name)
    archive = zipfile.ZipFile(io.BytesIO(source.text))
    paths, kinds = {}, {}
    for path in _shapefiles(archive):
        stem = PurePosixPath(path).stem
        stem = path[:-4] if stem in paths else stem
        with archive.open(path) as file:
            paths[stem], kinds[stem] = path[:-4], _KINDS.get(file.read(_KIND_AT + 1)[-1] % 10)
    name = _chosen(kinds, kind, name)
    wanted = [(paths[name] + ending).lower() for ending in _PARTS]
    members = [member for member in archive.infolist() if member.filename.lower() in wanted]
    if sum(member.file_size for member in members) > unpacking_limit(len(source.text)):
        raise unpacks_too_far(source.name, len(source.text), "unpack it first")
    return {member.filename[-4:].lower(): archive.read(member) for member in members}, name


def parts_beside(path: Path) -> list[Path]:
    """The other files of the shapefile whose .shp this is."""
    endings = [spelled for ending in _PARTS[1:] for spelled in (ending, ending.upper())]
    return [own for own in map(path.with_suffix, endings) if own.is_file()]


def _zipped(parts: dict[str, bytes]) -> bytes:
    if lacking := [ending for ending in _PARTS[1:3] if ending not in parts]:
        raise InputError(
            f"a shapefile is several files, and its {either(lacking, 'and')} must lie beside it; "
            "or give a zip archive of them all"
        )
    if not parts[".shp"].startswith(_SHAPEFILE):
        raise InputError("this is no shapefile")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending, contents in parts.items():
            archive.writestr(f"layer{ending}", contents)
    return packed.getvalue()

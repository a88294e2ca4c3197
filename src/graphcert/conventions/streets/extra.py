"""The packages of the extra `maps`, loaded when a map needs them."""

from importlib import import_module
from typing import Any

from graphcert.core.errors import InputError


def maps_package(name: str, purpose: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        advice = "pip install osmium pyogrio pyproj shapely"
        raise InputError(f"{purpose} needs the maps extra: {advice}") from None

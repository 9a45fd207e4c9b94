"""Registries fill themselves: adding a file to a package is all it takes."""

import functools
import importlib
import pkgutil


@functools.cache
def import_all(package: str) -> None:
    """Import every module of a package, so that each has registered what it defines."""
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        importlib.import_module(module.name)

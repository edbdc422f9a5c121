"""The one way back up: convenience methods, such as `algorithm.emit`, reach later layers through here."""

import importlib
from typing import Any


def later(module: str, name: str) -> Any:
    """An object of a module that is imported only now."""
    return getattr(importlib.import_module(f"cohnumans.{module}"), name)


class Typeset:
    """An object that shows itself as mathematics in Jupyter."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        latex: str | None = later("formats.pictures.notebook", "notebook_latex")(self)
        return latex

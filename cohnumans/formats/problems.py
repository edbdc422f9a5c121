"""Problem files, and the names that stand for them."""

import os
import re
import tomllib
from collections.abc import Collection
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

from cohnumans.algebras import catalogue, declared
from cohnumans.algebras.algebra import Algebra
from cohnumans.errors import InputError, excerpt, located, suggestion
from cohnumans.exact.fields import Field
from cohnumans.formats.files import PathName, decode, read_bytes
from cohnumans.maps import named
from cohnumans.maps.bilinear import BilinearMap
from cohnumans.resources import past_limit
from cohnumans.syntax.calls import read_call
from cohnumans.syntax.fields import read_field


class Problem(NamedTuple):
    """At least one of `map` and `algebra`, and what is given of the realization."""

    map: BilinearMap | None
    algebra: Algebra | None
    realization: dict[str, Any]
    field: Field

    def bilinear_map(self) -> BilinearMap:
        """The declared map, or else the algebra's own multiplication."""
        if self.map is not None:
            return self.map
        assert self.algebra is not None
        return self.algebra.multiplication()


def with_known_keys(table: Any, known: Collection[str], what: str) -> dict[str, Any]:
    """The table with its keys in lower case."""
    if not isinstance(table, dict):
        raise InputError(f"{what} must be a table of keys, not {excerpt(table)}")
    found = {}
    for key, value in table.items():
        if (plain := key.strip().lower()) not in known:
            raise InputError(f"{what} has no key {excerpt(key)}{suggestion(plain, known)}")
        if plain in found:
            raise InputError(f"{what} has the key {plain!r} twice")
        found[plain] = value
    return found


def map_of(table: Any, field: Field) -> BilinearMap:
    """The map of a `[map]` table."""
    table = with_known_keys(table, ("left", "right", "outputs", "named", "matrix"), "[map]")
    with located("[map]"):
        if table.keys() == {"named"}:
            return named.named_map(table["named"], field)
        if table.keys() == {"matrix"}:
            return BilinearMap.from_matrix(table["matrix"], field=field)
        if table.keys() == {"left", "right", "outputs"}:
            return BilinearMap.from_expressions(table["left"], table["right"], table["outputs"], field=field)
        raise InputError(f"give left, right and outputs; or named; or matrix. This has {', '.join(table) or 'no key'}")


def _tables(path: PathName) -> dict[str, Any]:
    try:
        tables = tomllib.loads(decode(read_bytes(path)))
    except RecursionError:
        raise past_limit("nesting", "the nesting of the file") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"this is not valid TOML: {error}") from None
    if not tables:
        raise InputError("the file is empty, apart from comments")
    return with_known_keys(tables, ("field", "parameters", "map", "algebra", "realization"), "a problem file")


def _file_of(source: PathName) -> Path | None:
    """The file that a source names: its own, or an entry of the catalogue."""
    text = str(source)
    if not isinstance(source, str) or os.path.exists(text):
        return Path(source)
    if entry := catalogue.entries().get(text.strip().lower().replace("-", "_")):
        return entry
    return Path(text) if re.search(r"\.[A-Za-z]\w*$", text) or re.fullmatch(r"[\w.~-]*(/[\w.-]+)+", text) else None


def _tables_of_name(text: str) -> dict[str, Any]:
    if not re.fullmatch(r"\s*[^\W\d][\w-]+\s*(\(.*\)\s*)?", text, re.DOTALL):
        return {"algebra": text}
    name = read_call(text).name
    if name in named.NAMED:
        return {"map": {"named": text}}
    if name not in (known := [*named.NAMED, *declared.NAMED, *catalogue.entries()]):
        raise InputError(f"there is no file, map or algebra named {excerpt(name)}{suggestion(name, known)}")
    return {"algebra": text}


def _algebra_of(declaration: Any, field: Field, beta: BilinearMap | None) -> Algebra:
    return (declared.from_text if isinstance(declaration, str) else declared.from_declaration)(declaration, field, beta)


def read_problem(source: PathName, field: str | None = None, algebra: str | None = None) -> Problem:
    """A problem from a file or a name. `field` and `algebra` (a name, a polynomial or a file) override the file's."""
    path = _file_of(source)
    with located(source) if path else nullcontext():
        tables = _tables(path) if path else _tables_of_name(str(source))
        constants = read_field(field or tables.get("field", "C"), tables.get("parameters", ()))
        beta = map_of(tables["map"], constants) if "map" in tables else None
        constants = beta.field if beta else constants
        target = None
        if "algebra" in tables and algebra is None:
            with located("[algebra]") if path else nullcontext():
                target = _algebra_of(tables["algebra"], constants, beta)
        if not tables.keys() & {"map", "algebra"} and algebra is None:
            raise InputError("a problem needs a [map], an [algebra], or both")
        given = with_known_keys(
            tables.get("realization", {}), ("left", "right", "projection", "subsets"), "[realization]"
        )
        if given and target is None and algebra is None:
            raise InputError("a [realization] needs an [algebra]")
    if algebra is None:
        return Problem(beta, target, given, constants)
    with located("--algebra"):
        if other := _file_of(algebra):
            with located(algebra):
                declaration = _tables(other).get("algebra")
            if declaration is None:
                raise InputError(f"{algebra} has no [algebra]")
        return Problem(beta, _algebra_of(declaration if other else algebra, constants, beta), given, constants)

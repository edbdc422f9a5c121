"""The `verify` command."""

import json
from typing import Annotated, Any

import typer

from cohnumans.cli import common
from cohnumans.errors import DisprovedError, InputError, located
from cohnumans.formats.algorithms import load
from cohnumans.formats.problems import read_problem
from cohnumans.formats.reports import realization_text
from cohnumans.realizations.finding import realize


def _verdict(source: str, field: str | None, algebra: str | None, full: bool) -> tuple[dict[str, Any], str]:
    try:
        if source.endswith(".json"):
            algorithm = load(source)
            return {
                "holds": True,
                "multiplications": algorithm.multiplications,
            }, f"holds, with {algorithm.multiplications} multiplications"
        problem = read_problem(source, field, algebra)
        if problem.algebra is None:
            raise InputError(f"{source} declares no algebra, so it has no diagram to verify")
        with located(f"{source}: [realization]"):
            realization = realize(problem.bilinear_map(), problem.algebra, **problem.realization)
        return {"holds": realization.verify().holds}, "\n" + realization_text(realization, full)
    except DisprovedError as error:
        return {"holds": False, "reason": str(error)}, str(error)


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Problem files or algorithm files.")],
    field: common.Field = None,
    algebra: common.Algebra = None,
    as_json: common.Json = False,
    full: common.Full = False,
    limit: common.Limits = None,
) -> None:
    """Check a problem's diagram or a saved algorithm, exactly."""
    status = 0
    for source in files:
        with common.working(limit):
            verdict, text = _verdict(source, field, algebra, full)
        common.show(json.dumps({"file": source} | verdict) if as_json else f"{source}: {text}")
        status = max(status, int(not verdict["holds"]))
    raise typer.Exit(status)

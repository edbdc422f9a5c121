"""The command line."""

import os
import sys

import typer

from cohnumans.cli import decompose, listing, solve, verify
from cohnumans.errors import CohnUmansError

app = typer.Typer(
    help="Proved bilinear algorithms with few multiplications, by the generalized Cohn–Umans method.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("solve")(solve.command)
app.command("verify")(verify.command)
app.command("decompose")(decompose.command)
app.command("list")(listing.command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="cohnumans")
    except CohnUmansError as error:
        print(f"cohnumans: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except MemoryError:
        print("cohnumans: the work is past the limit of this machine's memory", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python would try the write again on exit.
        print(f"cohnumans: {error.strerror or error}", file=sys.stderr)
        sys.exit(2)

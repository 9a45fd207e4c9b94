"""The ``kwise`` program: its commands, and how errors become an exit status.

Command modules import the library inside their functions, so that ``--help`` is quick.
"""

import gc
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Annotated

import typer

import kwise
from kwise.cli import acode, bound, build, catalog, certify, extract, renew, verify
from kwise.cli.console import say, warn
from kwise.common.errors import InputError

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 70, 130, 141


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"kwise {kwise.__version__}")
        raise typer.Exit


def _root(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Build sample spaces, hash families, resilient functions and extractors, and prove their parameters.

    Exit status: 0 proved, likely or measured; 1 refuted; 2 bad input; 3 undecided.
    """
    if context.invoked_subcommand is None:
        say(context.get_help())


def _application() -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(_root)
    for command in build, verify, certify, bound, acode, renew, extract, catalog:
        command.register(app)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        status = _application()(args=arguments, prog_name="kwise", standalone_mode=False)
        sys.stdout.flush()
    except typer.TyperException as error:
        return _fail(error.format_message())
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("there is not enough memory for this input")
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception:
        # Python's own status for a crash is 1, which scripts would read as "refuted".
        traceback.print_exc()
        return INTERNAL_ERROR
    return int(status or 0)


def program() -> int:
    """`main` as a whole process. Importing Numba makes many objects that never die, so collect rarely."""
    gc.set_threshold(1_000_000)
    status = main()
    gc.freeze()
    return status


def _fail(message: str) -> int:
    warn(f"error: {' '.join(message.split())}")
    return BAD_INPUT

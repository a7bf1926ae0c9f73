"""The `suntilt` command: finds the subcommand, and turns expected failures into one line."""

import gc
import importlib
import io
import sys
from typing import Annotated

import typer

from suntilt.cli.options import with_mqtt_value
from suntilt.errors import SuntiltError
from tiltfw import VERSION

# Command: (module in this package, heading in the help)
COMMANDS = {
    "plan": ("plan", "At the desk"),
    "compare": ("compare", "At the desk"),
    "papers": ("papers", "At the desk"),
    "fetch": ("fetch", "At the desk"),
    "fit": ("fit", "At the desk"),
    "linkage": ("linkage", "At the desk"),
    "simulate": ("simulate", "At the desk"),
    "board": ("board", "At the desk"),
    "init": ("init", "Setting up a board"),
    "flash": ("flash", "Setting up a board"),
    "doctor": ("doctor", "Setting up a board"),
    "calibrate": ("calibrate", "Setting up a board"),
    "check": ("check", "Setting up a board"),
    "status": ("status", "Running a board"),
    "move": ("steer", "Running a board"),
    "stow": ("steer", "Running a board"),
    "auto": ("steer", "Running a board"),
    "stop": ("steer", "Running a board"),
    "storm": ("storm", "Running a board"),
    "set-clock": ("configure", "Running a board"),
    "settings": ("configure", "Running a board"),
    "log": ("log", "Running a board"),
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"suntilt {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Re-tilt a solar panel through the year, unattended."""


def build_app(first_word: str = "") -> typer.Typer:
    """The app. Only the command that is asked for is imported, so that each starts quickly."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        module_name, heading = COMMANDS[name]
        module = importlib.import_module(f"suntilt.cli.{module_name}")
        # Without this, `move -10` would be read as an option, and so would a password with a dash.
        context = {"ignore_unknown_options": name in ("move", "settings")}
        app.command(name, rich_help_panel=heading, context_settings=context)(
            getattr(module, name.replace("-", "_"))
        )
    return app


def run(args: list[str]) -> int:
    """Run one command line and return its exit status."""
    args = with_mqtt_value(args or ["--help"])
    try:
        return build_app(args[0])(args, prog_name="suntilt", standalone_mode=False) or 0
    except SuntiltError as error:
        return _fail(str(error), 1)
    except typer.TyperException as error:
        command = f"suntilt {args[0]}" if args[0] in COMMANDS else "suntilt"
        return _fail(f"{error.format_message()} See `{command} --help`.", 2)
    except typer.Abort:
        return _fail("stopped before the end", 130)
    except BrokenPipeError:
        return 0  # the reader, such as `head`, has seen enough
    except OSError as error:
        return _fail(f"{error.filename or 'system error'}: {error.strerror or error}", 1)


def _fail(message: str, status: int) -> int:
    # Messages quote files and boards, which must not reach the terminal as control codes.
    line = "".join(c if c.isprintable() else " " for c in message)
    print(f"suntilt: {line}", file=sys.stderr)
    return status


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page may lack ° or ²
    # Collections while numpy loads, and the one at exit, take a tenth of a short command's time.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)

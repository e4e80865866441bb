"""The command line: the only part of colgen that prints."""

import sys
import warnings

from colgen.cli.output import Exit, warn
from colgen.errors import InputError, InputWarning


def main() -> None:
    try:
        from colgen.cli.commands import app  # Here, so that Ctrl-C during the import is caught too.

        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = _show_warning
            app(prog_name="colgen")
    except InputError as error:
        warn(*(f"error: {line}" for line in str(error).split("\n")))
        sys.exit(Exit.BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(Exit.INTERRUPTED)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    warn(f"warning: {message}")

"""The command line: the only part of colgen that prints."""

import sys

from colgen.cli.output import Exit, warn
from colgen.errors import InputError


def main() -> None:
    try:
        from colgen.cli.commands import app  # Here, so that Ctrl-C during the import is caught too.

        app(prog_name="colgen")
    except InputError as error:
        warn(*(f"error: {line}" for line in str(error).split("\n")))
        sys.exit(Exit.BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(Exit.INTERRUPTED)

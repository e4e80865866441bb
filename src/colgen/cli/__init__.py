"""The command line: the only part of colgen that prints."""

import sys
import warnings

from colgen.cli.output import Exit, complain, warn
from colgen.errors import InputError, InputWarning
from colgen.parallel.tasks import WorkerError


def main() -> None:
    try:
        from colgen.cli.commands import app  # Here, so that Ctrl-C during the import is caught too.

        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: warn(f"warning: {message}")
            app(prog_name="colgen")
    except (InputError, WorkerError) as error:
        complain(error)
        sys.exit(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.JOB_FAILED)
    except KeyboardInterrupt:
        sys.exit(Exit.INTERRUPTED)

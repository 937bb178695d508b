"""The `pbpviz` command. Results go to standard output; notes and progress to standard error."""

import sys

from pbpviz.cli.commands import cli
from pbpviz.errors import InputError, printable

BAD_INPUT = 2


def main() -> None:
    # A Windows pipe may have no σ. A question mark is better than losing the results.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        cli(prog_name="pbpviz")
    except InputError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)

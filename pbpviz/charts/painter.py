"""Vega-Lite specs as images. This runs as a process of its own.

vl-convert holds Python's GIL for seconds at a time, which in a server would freeze every viewer.
And where it cannot get memory, it aborts its process.
"""

import base64
import json
import re
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from typing import Literal

Format = Literal["svg", "png"]
_one_at_a_time = threading.Lock()  # Each takes a core, and a few hundred MB.


class PaintError(RuntimeError):
    """Its message is the cause, as a sentence for a user."""


def paint(specs: Sequence[Mapping[str, object]], kind: Format) -> list[bytes]:
    if not specs:
        return []
    with _one_at_a_time:
        command, sent = [sys.executable, "-P", __file__, kind], json.dumps(specs).encode()
        try:
            painted = subprocess.run(command, input=sent, capture_output=True)
        except OSError as error:
            raise PaintError(f"vl-convert could not be started: {error.strerror}.") from None
    if painted.returncode:
        raise PaintError(_cause(painted.returncode, painted.stderr.decode(errors="replace")))
    return [base64.b64decode(line) for line in painted.stdout.split()]


def _cause(status: int, complaint: str) -> str:
    if re.search("out of memory|MemoryError|memory allocation|failed to map", complaint, re.I):
        return (
            "vl-convert could not get memory. It reserves far more than it uses, so a limit "
            "such as ulimit -v stops it."
        )
    if status < 0 or not complaint.strip():
        return f"vl-convert was stopped, with status {status}."
    return f"vl-convert failed: {complaint.strip().splitlines()[-1]:.200}"


def _main() -> None:
    import vl_convert

    for spec in json.load(sys.stdin):
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        image = vl_convert.svg_to_png(svg, scale=2) if sys.argv[1] == "png" else svg.encode()
        print(base64.b64encode(image).decode())


if __name__ == "__main__":
    _main()

"""Vega-Lite specs as images. This runs as a process of its own.

vl-convert holds Python's GIL for seconds at a time, which in a server would freeze every viewer.
"""

import base64
import json
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from typing import Literal

Format = Literal["svg", "png"]
_one_at_a_time = threading.Lock()  # Each takes a core, and a few hundred MB.


def paint(specs: Sequence[Mapping[str, object]], kind: Format) -> list[bytes]:
    if not specs:
        return []
    with _one_at_a_time:
        command, sent = [sys.executable, "-P", __file__, kind], json.dumps(specs).encode()
        painted = subprocess.run(command, input=sent, capture_output=True)
    if painted.returncode:
        cause = painted.stderr.decode(errors="replace")[-500:]
        raise RuntimeError(f"The charts could not be drawn. {cause}")
    return [base64.b64decode(line) for line in painted.stdout.split()]


def _main() -> None:
    import vl_convert

    for spec in json.load(sys.stdin):
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        image = vl_convert.svg_to_png(svg, scale=2) if sys.argv[1] == "png" else svg.encode()
        print(base64.b64encode(image).decode())


if __name__ == "__main__":
    _main()

"""Charts as files that need neither the app nor a network."""

import html
import json
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from pbpviz.charts.vega import INK, Chart, Spec

WIDTH = 720
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; margin: 2rem auto; max-width: 52rem; padding: 0 1rem }
h1 { font-size: 1.4rem }
h2 { font-size: 1.15rem; margin-top: 2rem }
figure { margin: 0 }
pre { background: #f4f4f4; padding: 0.6rem; white-space: pre-wrap }
:is(td, th):first-child { text-align: left }
svg { height: auto; max-width: 100% }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
td, th { border-bottom: 1px solid #ddd; padding: 0.2rem 0.7rem; text-align: right }
"""
_CONFIG = {
    "axis": {"labelFontSize": 12, "titleFontSize": 13, "gridColor": "#eee"},
    "legend": {"labelFontSize": 13},
}


class Heading(NamedTuple):
    words: str


class Code(NamedTuple):
    lines: str


Part = str | Heading | Code | Chart | pd.DataFrame


def whole_spec(chart: Chart, title: str = "") -> Spec:
    """With its data inside, and black for the ink that a page would choose."""
    spec = json.loads(json.dumps(chart.spec).replace(INK, "#222"))
    rows = chart.table.astype(object).where(chart.table.notna(), None).to_dict("records")
    frame = {"data": {"values": rows}, "width": WIDTH, "config": _CONFIG}
    return spec | frame | ({"title": title} if title else {})


def as_svg(chart: Chart, title: str = "") -> str:
    import vl_convert  # large, and seldom needed

    return vl_convert.vegalite_to_svg(whole_spec(chart, title), allowed_base_urls=[])


def as_png(chart: Chart, title: str) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(as_svg(chart, title), scale=2)


def html_page(title: str, parts: Sequence[Part]) -> str:
    """Paragraphs, charts and tables, in one file with no script."""
    body = "\n".join(map(_as_html, parts))
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n"
        f"<h1>{html.escape(title)}</h1>\n{body}\n</html>\n"
    )


def _as_html(part: Part) -> str:
    if isinstance(part, Heading):
        return f"<h2>{html.escape(part.words)}</h2>"
    if isinstance(part, Code):
        return f"<pre>{html.escape(part.lines)}</pre>"
    if isinstance(part, Chart):
        return f"<figure>{as_svg(part)}</figure>\n{_as_html(part.summary)}"
    if isinstance(part, pd.DataFrame):
        return part.to_html(index=False, border=0, justify="right")
    return f"<p>{html.escape(part)}</p>"

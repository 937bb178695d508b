"""Charts as files that need neither the app nor a network."""

import html
from collections.abc import Sequence

import pandas as pd
import vl_convert

from pbpviz.charts.vega import Chart

WIDTH = 720
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; margin: 2rem auto; max-width: 52rem; padding: 0 1rem }
h1 { font-size: 1.4rem }
svg { height: auto; max-width: 100% }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
td, th { border-bottom: 1px solid #ddd; padding: 0.2rem 0.7rem; text-align: right }
"""
_CONFIG = {
    "axis": {"labelFontSize": 12, "titleFontSize": 13, "gridColor": "#eee"},
    "legend": {"labelFontSize": 13},
}


def as_svg(chart: Chart) -> str:
    data = {"values": chart.table.to_dict("records")}
    return vl_convert.vegalite_to_svg(
        chart.spec | {"data": data, "width": WIDTH, "config": _CONFIG}, allowed_base_urls=[]
    )


def html_page(title: str, parts: Sequence[str | Chart | pd.DataFrame]) -> str:
    """Paragraphs, charts and tables, in one file with no script."""
    body = "\n".join(map(_as_html, parts))
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n"
        f"<h1>{html.escape(title)}</h1>\n{body}\n</html>\n"
    )


def _as_html(part: str | Chart | pd.DataFrame) -> str:
    if isinstance(part, Chart):
        return f"<figure>{as_svg(part)}</figure>\n{_as_html(part.summary)}"
    if isinstance(part, pd.DataFrame):
        return part.to_html(index=False, border=0, justify="right")
    return f"<p>{html.escape(part)}</p>"

"""A round's finding, with the measured figures written in."""

from types import SimpleNamespace

from pbpviz.charts import formatting
from pbpviz.teaching.lessons.form import Reading, Readings, Round


def finding(round_: Round, readings: Readings) -> str:
    written = {name: _written(reading) for name, reading in readings.items()}
    return round_.finding.format(measure=_round(round_.question.measure(readings)), **written)


def _round(value: float) -> str:
    """Two digits: timing and ESS are good to no more."""
    return formatting.number(float(f"{value:.2g}"))


def _written(reading: Reading) -> SimpleNamespace:
    texts = {name: _round(value) for name, value in reading._asdict().items()}
    # These stand on the board too, and must read the same.
    texts |= {"ess": formatting.number(reading.ess), "speed": formatting.number(reading.speed)}
    texts["rhat"] = formatting.rhat(reading.rhat)
    texts["divergences"] = f"{reading.divergences:,.0f}"
    if reading.is_rough:
        for name in ("ess", "speed", "updates_per_ess"):
            texts[name] = f"roughly {texts[name]}"
    return SimpleNamespace(**texts)

"""A run loses nothing else when its charts cannot be drawn."""

import json

from pbpviz.charts import offline
from pbpviz.charts.painter import PaintError


def test_every_other_output_is_kept_and_the_loss_is_named(command, tmp_path, monkeypatch, caplog):
    def fail(specs, kind):
        raise PaintError("vl-convert could not get memory.")

    monkeypatch.setattr(offline, "paint", fail)
    files = {name: tmp_path / name for name in ("report", "save", "summary", "charts")}
    options = [f"--{name}={path}" for name, path in files.items()]
    outcome = command("run", "diagnostic", "--method=pbp1", "--updates=2000", "--json", *options)
    assert (outcome.status, "The PNG charts could not be drawn" in outcome.err) == (2, True)
    page = files["report"].read_text("utf-8")
    assert json.loads(outcome.out)["methods"]["pbp1"]["updates"] == 8000
    assert "could not be drawn" in page
    assert "could not be drawn" in caplog.text + outcome.err
    assert "Fit to" in page
    assert "reportable" in files["summary"].read_text("utf-8")
    assert command("show", files["save"], "--json").out == outcome.out

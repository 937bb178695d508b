import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from pbpviz import cli

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(monkeypatch, capsys):
    """Run `pbpviz ...` in this process, where the kernels are already loaded."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pbpviz", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run

"""pbpviz: watch MCMC samplers race. The names below are its Python API; see docs/python.md."""

import importlib
from typing import TYPE_CHECKING, Any

from pbpviz.errors import InputError

if TYPE_CHECKING:
    from pbpviz.api import Experiment, Run, describe, load, run, table

__all__ = ["Experiment", "InputError", "Run", "describe", "load", "run", "table"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """The samplers take seconds to import, and `pbpviz --help` should not wait for them."""
        if name not in __all__:
            raise AttributeError(f"module 'pbpviz' has no attribute '{name}'")
        return getattr(importlib.import_module("pbpviz.api"), name)

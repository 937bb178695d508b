"""One validated description of an experiment, shared by the app and the command line."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pbpviz.errors import InputError
from pbpviz.models import MODELS
from pbpviz.models.base import Model
from pbpviz.runs.methods import DEFAULT_METHODS, METHODS, Method
from pbpviz.runs.tuning import Tuning
from pbpviz.settings import Control, Settings, Value
from pbpviz.tables import OwnData

DEFAULT_PRESET = "classroom"


@dataclass(frozen=True)
class Experiment:
    """Names and plain values only. Make one with `describe`."""

    model_name: str
    preset: str
    method_names: tuple[str, ...]
    settings: Settings
    tuning: Tuning
    data: OwnData | None = None

    @property
    def model(self) -> Model[Any]:
        return MODELS[self.model_name]

    @property
    def methods(self) -> list[Method]:
        return [METHODS[name] for name in self.method_names]

    @property
    def is_simulated(self) -> bool:
        return self.data is None and self.model.presets[self.preset].load is None

    @property
    def data_name(self) -> str:
        if self.data is not None:
            return self.data.name
        return "simulated" if self.is_simulated else self.preset

    def controls(self) -> dict[str, Control]:
        """The settings that are in force: real data have no true values or size to set."""
        return {
            name: control
            for name, control in (self.settings.controls() | self.tuning.controls()).items()
            if self.is_simulated or not control.group.shapes_simulation
        }

    def values(self) -> dict[str, Value]:
        everything = self.settings.model_dump() | self.tuning.model_dump()
        return {name: everything[name] for name in self.controls()}

    def changes(self) -> dict[str, Value]:
        """The fewest settings that turn the preset into this experiment."""
        values, usual = self.values(), describe(self.model_name, self.preset).values()
        changed = {name for name in values if values[name] != usual[name]}
        if "warmup" in changed:  # alone, it would set the other two
            changed |= {"hmc_warmup", "filter_warmup"}
        return {name: value for name, value in values.items() if name in changed}

    def generator(self, purpose: str, chain: int = 0) -> np.random.Generator:
        """Random numbers that depend on the seed, the purpose and the chain, and nothing else."""
        key = (chain, *purpose.encode())
        return np.random.default_rng(np.random.SeedSequence(self.tuning.seed, spawn_key=key))


def describe(
    model_name: str,
    preset: str = DEFAULT_PRESET,
    changes: Mapping[str, object] | None = None,
    method_names: Sequence[str] | None = None,
    data: OwnData | None = None,
) -> Experiment:
    """The preset with these changes, or an InputError that names the first thing wrong."""
    require_known(model_name, MODELS, "a model")
    model = MODELS[model_name]
    require_known(preset, model.presets, f"a preset of the {model_name} model")
    if shared := sorted(model.settings.model_fields.keys() & Tuning.model_fields.keys()):
        raise InputError(f"The {model_name} model must rename {shared[0]}, which pbpviz uses.")
    for name in changes or {}:
        known = [*model.settings.model_fields, *Tuning.model_fields]
        require_known(name, known, f"a setting of the {model_name} model")
    if method_names is None:
        method_names = [name for name in DEFAULT_METHODS if not METHODS[name].objection(model)]
    if not method_names:
        raise InputError("Choose at least one method.")
    for name in method_names:
        require_known(name, METHODS, "a method")
        if objection := METHODS[name].objection(model):
            raise InputError(f"{name} does not apply to the {model_name} model. {objection}")
    values = {**model.presets[preset].values, **(changes or {})}
    settings, tuning = model.settings.from_values(values), Tuning.from_values(values)
    return Experiment(
        model_name, preset, tuple(dict.fromkeys(method_names)), settings, tuning, data
    )


def require_known(name: str, known: Collection[str], kind: str) -> None:
    if name not in known:
        raise InputError(f"'{name}' is not {kind}. Choose from: {', '.join(known)}.")

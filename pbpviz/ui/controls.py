"""The sidebar: controls built from the declared settings, and the experiment that they describe."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from pbpviz.models import MODELS
from pbpviz.models.base import Model
from pbpviz.runs.blocks import JOINT
from pbpviz.runs.experiment import Experiment, describe
from pbpviz.runs.methods import METHODS
from pbpviz.settings import Control, Group, Value
from pbpviz.ui.choices import setting_widget
from pbpviz.ui.own_data import choose_data
from pbpviz.ui.parts import text
from pbpviz.ui.visit import current_visit

FIRST_METHODS = ("standard", "mbp", "pbp1", "pbp2", "lookahead")


def choose_experiment(opening: Experiment) -> Experiment:
    """Draw the controls, which start as `opening` has them. Raises InputError after drawing all."""
    model = _choose_model(opening)
    preset = _choose_preset(model, opening)
    is_opening = (model.name, preset) == (opening.model_name, opening.preset)
    initial = opening if is_opening else describe(model.name, preset)
    values = initial.values() | opening.tuning.model_dump()

    earlier = opening.data if model is opening.model else None
    with st.expander("Your own data", opening.data is not None):
        data, fault = choose_data(model, earlier)
    main = st.container(gap="small")
    true_values = st.container()
    controls = describe(model.name, preset, data=data).controls()

    def draw(group: Group) -> None:
        for name, control in controls.items():
            if control.group is group:
                # A model's settings start afresh with each preset; the samplers' carry over.
                owner = f"{model.name}-{preset}" if name in model.settings.model_fields else "all"
                if name == "blocks":  # it names the model's parameters
                    owner = model.name
                    values[name] = values[name] if model is opening.model else JOINT
                values[name] = _setting(control, values[name], f"{owner}-{name}")

    with main:
        # Models differ in how many there are. Boxed in, they do not displace the controls below.
        with st.container(gap="small"):
            draw(Group.SCENARIO)
        with st.container(gap="xxsmall"):
            text("Methods and ID order", "label")
            methods = _choose_methods(model, opening, FIRST_METHODS)
        others = [name for name in METHODS if name not in FIRST_METHODS]
        is_wanted = any(name in others for name in opening.method_names)
        with st.expander("More methods", is_wanted), st.container(gap="xxsmall"):
            methods += _choose_methods(model, opening, others)
        draw(Group.SAMPLER)
        with st.expander("Settings of each method"):
            draw(Group.METHOD)
    if any(control.group is Group.TRUTH for control in controls.values()):
        with true_values.expander("Other true values"):
            draw(Group.TRUTH)
    with st.expander("Priors and constants"):
        draw(Group.MODEL)
    with st.expander("Warm-up and ESS"):
        draw(Group.MEASUREMENT)
    if fault:
        raise fault
    return describe(model.name, preset, {name: values[name] for name in controls}, methods, data)


@contextmanager
def _explained(explanation: str, key: str | None = None) -> Iterator[None]:
    with st.container(gap="xxsmall", key=key):
        yield
        text(explanation, "explanation")


def _choose_model(opening: Experiment) -> Model[Any]:
    with _explained(MODELS[st.session_state.get(_key("model"), opening.model_name)].explanation):
        names = list(MODELS)
        name = st.selectbox(
            "Model",
            names,
            names.index(opening.model_name),
            lambda name: MODELS[name].title,
            key=_key("model"),
        )
    return MODELS[name]


def _choose_preset(model: Model[Any], opening: Experiment) -> str:
    names, key = list(model.presets), _key(f"{model.name}-preset")
    initial = opening.preset if model.name == opening.model_name else names[0]
    with _explained(model.presets[st.session_state.get(key, initial)].explanation):
        return st.selectbox("Preset", names, names.index(initial), key=key)


def _choose_methods(model: Model[Any], opening: Experiment, names: Sequence[str]) -> list[str]:
    chosen = []
    for name in names:
        method = METHODS[name]
        objection = method.objection(model)
        explanation = f"Does not apply. {objection}" if objection else method.explanation
        with _explained(explanation, key=f"method-{name}"):
            if objection:
                st.checkbox(method.label, disabled=True, key=f"cannot-use-{name}")
            elif st.checkbox(method.label, name in opening.method_names, key=_key(f"use-{name}")):
                chosen.append(name)
    return chosen


def _setting(control: Control, initial: Any, name: str) -> Value:
    with _explained(control.explanation):
        return setting_widget(control, initial, _key(name))


def _key(name: str) -> str:
    return current_visit().key(name)

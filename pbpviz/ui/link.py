"""The first experiment of a visit, from the query of a link such as /?model=mixed&r2=0.1."""

from collections.abc import Mapping
from typing import Any

from pbpviz.errors import InputError
from pbpviz.models import MODELS
from pbpviz.runs.experiment import Experiment, describe


def read_link(query: Mapping[str, list[str]]) -> tuple[Experiment, list[str]]:
    """The experiment, and a complaint for each part of the query that had to be left out."""
    accepted: dict[str, Any] = {"model_name": next(iter(MODELS)), "changes": {}}
    complaints = []

    def try_with(**part: Any) -> None:
        try:
            describe(**(accepted | part))
            accepted.update(part)
        except InputError as error:
            complaints.append(f"Part of the link was left out. {error}"[:400])

    rest = dict(query)
    for key, argument in (("model", "model_name"), ("preset", "preset")):
        if values := rest.pop(key, None):
            try_with(**{argument: values[-1]})
    for method in rest.pop("method", []):
        try_with(method_names=[*accepted.get("method_names", []), method])
    for name, values in rest.items():
        try_with(changes=accepted["changes"] | {name: values[-1]})
    return describe(**accepted), complaints

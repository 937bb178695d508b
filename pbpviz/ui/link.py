"""An experiment as the query of a link, such as /?model=mixed&r2=0.1, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pbpviz.errors import InputError
from pbpviz.models import MODELS
from pbpviz.runs.experiment import Experiment, describe
from pbpviz.ui.caps import limits

NEEDS_FILE = (
    "This link was made with an uploaded file, which a link cannot hold. Until you upload it "
    "under “Your own data”, these are the preset's data."
)


def link_to(experiment: Experiment) -> dict[str, list[str]]:
    query = {
        "model": [experiment.model_name],
        "preset": [experiment.preset],
        "method": list(experiment.method_names),
        "seed": [str(experiment.tuning.seed)],
    }
    query |= {name: [str(value)] for name, value in experiment.changes().items()}
    return query | ({"data": ["upload"]} if experiment.data else {})


def left_out(cause: object) -> str:
    return f"Part of the link was left out. {cause}"[:400]


def read_link(
    query: Mapping[str, list[str]], earlier: Experiment | None = None
) -> tuple[Experiment, list[str]]:
    """The experiment, and a complaint for each part of the query that had to be left out.

    `earlier` may hold the file that the link was made with.
    """
    accepted: dict[str, Any] = {"model_name": next(iter(MODELS)), "changes": {}}
    complaints = []

    def try_with(**part: Any) -> None:
        try:
            limits().check(describe(**(accepted | part)))
            accepted.update(part)
        except InputError as error:
            complaints.append(left_out(error))

    rest = dict(query)
    needs_file = rest.get("data") == ["upload"] and rest.pop("data")
    for key, argument in (("model", "model_name"), ("preset", "preset")):
        if values := rest.pop(key, None):
            try_with(**{argument: values[-1]})
    for method in rest.pop("method", []):
        try_with(method_names=[*accepted.get("method_names", []), method])
    for name, values in rest.items():
        try_with(changes=accepted["changes"] | {name: values[-1]})
    experiment = describe(**accepted)
    if needs_file and earlier and earlier.data and earlier.model is experiment.model:
        return replace(experiment, data=earlier.data), complaints
    return experiment, complaints + [NEEDS_FILE] * bool(needs_file)

"""What is kept of a race once another has taken its place: its settings and figures, no draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pbpviz.diagnostics.summary import Summary
from pbpviz.runs.experiment import Experiment
from pbpviz.settings import Value


@dataclass(frozen=True)
class Record:
    number: int
    model_name: str
    data: str
    values: Mapping[str, Value]
    summaries: Mapping[str, Mapping[str, Summary]]  # by parameter, then by method

    @classmethod
    def of(
        cls, number: int, experiment: Experiment, summaries: Mapping[str, Sequence[Summary]]
    ) -> "Record":
        by_method = {
            parameter: dict(zip(experiment.method_names, row, strict=True))
            for parameter, row in summaries.items()
        }
        return cls(
            number, experiment.model_name, experiment.data_name, experiment.values(), by_method
        )

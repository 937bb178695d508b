"""What is kept of a race once another has taken its place: its settings and figures, no draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pbpviz.diagnostics.summary import Summary
from pbpviz.runs.experiment import Experiment
from pbpviz.runs.lane import Lane
from pbpviz.settings import Value


@dataclass(frozen=True)
class Record:
    number: int
    model_name: str
    data: str
    values: Mapping[str, Value]
    summaries: Mapping[str, Mapping[Lane, Summary]]  # by parameter, then by lane

    @classmethod
    def of(
        cls, number: int, experiment: Experiment, summaries: Mapping[str, Sequence[Summary]]
    ) -> "Record":
        by_lane = {
            parameter: dict(zip(experiment.lanes, row, strict=True))
            for parameter, row in summaries.items()
        }
        return cls(
            number, experiment.model_name, experiment.data_name, experiment.values(), by_lane
        )

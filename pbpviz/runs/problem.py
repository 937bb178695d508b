"""An experiment's data and posterior: what all its methods share."""

from dataclasses import dataclass, replace

from pbpviz.models.base import Dataset, Posterior
from pbpviz.runs.experiment import Experiment
from pbpviz.tables import read_sheet


@dataclass(frozen=True)
class Problem:
    experiment: Experiment
    dataset: Dataset
    posterior: Posterior

    @property
    def true_values(self) -> dict[str, float]:
        """Empty for real data."""
        if self.dataset.truth is None:
            return {}
        values = self.posterior.report(self.dataset.truth.theta).tolist()
        return {p.name: value for p, value in zip(self.posterior.parameters, values, strict=False)}

    @property
    def notes(self) -> list[str]:
        notes = [*self.dataset.notes, *self.posterior.notes]
        for name, value in self.true_values.items():
            prior = getattr(self.experiment.settings, f"prior_{name}", None)
            if prior is not None and not prior.allows(value):
                notes.append(f"The true {name}, {value:g}, lies outside its prior, {prior}.")
        return notes


def load_dataset(experiment: Experiment) -> Dataset:
    model = experiment.model
    if experiment.file is not None:
        return model.clean(read_sheet(experiment.file, model.columns))
    if load := model.presets[experiment.preset].load:
        return load()
    return model.simulate(experiment.settings, experiment.generator("data"))


def set_up(experiment: Experiment, dataset: Dataset | None = None) -> Problem:
    dataset = dataset or load_dataset(experiment)
    posterior = experiment.model.posterior(dataset.table, experiment.settings)
    return Problem(experiment, dataset, posterior)


def with_warmup_within(problem: Problem, seconds: float) -> Problem:
    """Shorten the default warm-up, if need be, to cost about `seconds` of CPU time a chain.

    The cost is reckoned, not timed: a warm-up that ended by the clock would make a seed's draws
    depend on the machine and its load.
    """
    experiment = problem.experiment
    if "warmup" in experiment.tuning.model_fields_set:
        return problem
    latent = problem.posterior.draw_start(experiment.generator("start")).latent
    affordable = int(seconds * 1e9 / (experiment.model.nanoseconds_a_latent * len(latent)))
    tuning = experiment.tuning.model_copy(
        update={"warmup": min(affordable, experiment.tuning.warmup)}
    )
    return replace(problem, experiment=replace(experiment, tuning=tuning))

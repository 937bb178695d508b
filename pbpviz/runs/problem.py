"""An experiment's data and posterior: what all its methods share."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from pbpviz.models.base import Dataset, Posterior
from pbpviz.runs.blocks import number_blocks
from pbpviz.runs.experiment import Experiment
from pbpviz.tables import read_sheets


@dataclass(frozen=True)
class Problem:
    experiment: Experiment
    dataset: Dataset
    posterior: Posterior

    def __post_init__(self) -> None:
        # Which parameters there are depends on the data, so `describe` cannot check this.
        number_blocks(self.experiment.tuning.blocks, self.posterior.theta_names)

    @property
    def true_values(self) -> dict[str, float]:
        """Empty for real data."""
        if self.dataset.truth is None:
            return {}
        values = self.posterior.report(self.dataset.truth.theta).tolist()
        return {p.name: value for p, value in zip(self.posterior.parameters, values, strict=False)}

    @property
    def size(self) -> int:
        """How many latent variables there are."""
        return len(self.posterior.dependencies().reads)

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
    if experiment.data is not None:
        sheets = read_sheets(experiment.data, model.form)
        dataset = model.clean(*sheets)
        notes = [note for sheet in sheets for note in (*sheet.account(), *sheet.notes)]
        return replace(dataset, notes=[*notes, *dataset.notes])
    if load := model.presets[experiment.preset].load:
        return load()
    return model.simulate(experiment.settings, experiment.generator("data"))


def set_up(experiment: Experiment, dataset: Dataset | None = None) -> Problem:
    dataset = dataset or load_dataset(experiment)
    posterior = experiment.model.posterior(dataset.table, experiment.settings)
    return Problem(experiment, dataset, posterior)


def set_up_after(
    earlier: Problem, experiment: Experiment, load: Callable[[Experiment], Dataset] = load_dataset
) -> Problem:
    """Like `set_up`, but the data and all that was worked out from them are kept if they can be."""
    before = earlier.experiment
    same_but_for_samplers = replace(
        before, method_names=experiment.method_names, tuning=experiment.tuning
    )
    if same_but_for_samplers == experiment and before.tuning.seed == experiment.tuning.seed:
        return replace(earlier, experiment=experiment)
    # A new prior or seed needs no new reading of a file.
    is_read = experiment.data and (before.data, before.model) == (experiment.data, experiment.model)
    return set_up(experiment, earlier.dataset if is_read else load(experiment))

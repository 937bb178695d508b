"""What a model's folder provides to the rest of the program."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import pandas as pd
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.models.picture import Picture
from pbpviz.models.predictive import Predictive
from pbpviz.samplers.guide import Guide, of_order
from pbpviz.samplers.interface import CompiledModel, State
from pbpviz.samplers.lookahead.scored import NormalIds
from pbpviz.samplers.particles.memory import Dependencies, Memory, plan_memory
from pbpviz.settings import Settings, Value
from pbpviz.tables import Form, OwnData

ModelSettings = TypeVar("ModelSettings", bound=Settings)


@dataclass(frozen=True)
class Dataset:
    """A model's clean table, with all that the user should be told about it."""

    table: pd.DataFrame
    notes: Sequence[str] = ()
    truth: State | None = None  # what simulated data were drawn from
    suspicions: Sequence[str] = ()  # the notes that doubt some values are data at all
    largest: int | None = None  # a server's cap on latent variables, if a model's text decides them

    @property
    def notes_beside_refusal(self) -> list[str]:
        """A refusal to run these data gives the suspicions itself."""
        return [note for note in self.notes if note not in self.suspicions]


def is_warning(note: str) -> bool:
    """Notes are plain text in JSON and saved runs, so this first word is what marks a warning."""
    return note.startswith("Warning")


class Parameter(NamedTuple):
    name: str
    symbol: str
    meaning: str


class Posterior(ABC):
    """A model with its data and priors: all that is needed to start a chain and read its draws."""

    compiled: CompiledModel
    parameters: Sequence[Parameter]  # as reported, the headline first
    theta_names: Sequence[str]
    shaping: Sequence[int] = ()  # the elements of θ that normal latent variables depend on
    whole: Sequence[int] = ()  # the elements of θ that are whole numbers
    scales: Floats  # a rough posterior sd for each element of θ, where adaptation begins
    steps: Floats  # the first step sizes of the standard updates' random walks
    picture: Picture
    partner: int = 1  # the parameter that makes the most telling joint plot with the headline
    notes: Sequence[str] = ()
    summary_title: str | None = None  # of `latent_summary`, if the model has one
    is_headline_a_guess: bool = False  # so that another parameter may matter more

    @property
    def latent_count(self) -> int:
        return len(self.dependencies().reads)

    def work_size(self, start: State) -> int:
        """What `Costs` are counted for each of."""
        return len(start.latent)

    def guide(self, order: int, start: State) -> Guide:
        """One chain's IDs of this order."""
        return of_order(order)

    @abstractmethod
    def draw_start(self, rng: Generator) -> State:
        """A possible state, spread more widely than the posterior. Kernels fill in `derived`."""

    def chain_start(self, number: int, rng: Generator) -> State:
        """The same for one of a lane's chains, so that a model can spread them over its modes."""
        return self.draw_start(rng)

    @abstractmethod
    def latent_heights(self, state: State) -> Floats:
        """The latent variables, as a height for each x of the picture."""

    def latent_summary(self, state: State) -> float:
        """The one feature of the latent variables that the headline parameter is tied to."""
        raise NotImplementedError

    @abstractmethod
    def dependencies(self) -> Dependencies:
        """What each latent variable's step reads and writes, for the particle filter."""

    @functools.cached_property
    def particle_memory(self) -> Memory:
        return plan_memory(self.dependencies())

    @abstractmethod
    def marginal(self, report: Callable[[str], None]) -> CompiledModel:
        """The NamedTuple that `log_marginal` takes. Slow work calls `report` with its progress."""

    def why_no_marginal(self) -> str | None:
        """Why these data are too large for that, if they are."""
        return None

    def normal_ids(self) -> NormalIds | None:
        """One chain's look-ahead IDs, if they are normal. Others come from `messages.py`."""
        return None

    def predictive(self) -> Predictive | None:
        """How to simulate new data like these, if the model has a check of its fit."""
        return None

    def cautions(self, chains: Floats) -> list[str]:
        """Warnings that only this model needs, from draws as (chain, draw, parameter)."""
        return []

    def doubts(self, chains: Floats, troubles: float) -> list[str]:
        """Warnings that one lane's draws are not to be trusted, however long it runs.

        They are as (chain, draw, parameter), and `troubles` is its kernels' count since warm-up.
        With any, none of its figures is "ok". Lanes that give the same words share one note. A live
        board asks too, so this must be cheap.
        """
        return []

    def over_all_modes(self, chains: Floats, rng: Generator) -> Floats:
        """These draws, moved among any modes that a symmetry gives, in each one's true share."""
        return chains

    def report(self, theta: Floats) -> Floats:
        """The reported parameters, from what a chain records, which is along the last axis."""
        return theta


@dataclass(frozen=True)
class Preset:
    explanation: str
    values: Mapping[str, Value] = field(default_factory=dict)
    load: Callable[[], Dataset] | None = None  # real data, in place of a simulation


class Costs(NamedTuple):
    """Rough nanoseconds for each latent variable. They size a short warm-up."""

    sweep: float  # a standard update, or a PBP with ID1
    particle: float
    marginal: float
    gradient: float = 0.0


@dataclass(frozen=True)
class Model(Generic[ModelSettings]):
    name: str
    title: str
    explanation: str
    settings: type[ModelSettings]
    presets: Mapping[str, Preset]
    form: Form
    simulate: Callable[[ModelSettings, Generator], Dataset]
    # The setting that decides how many latent variables that has, and their number.
    simulated_size: Callable[[ModelSettings], tuple[str, float]]
    clean: Callable[..., Dataset]  # from a Sheet for each table
    check_table: Callable[[pd.DataFrame], None]  # raises InputError for an impossible one
    posterior: Callable[[pd.DataFrame, ModelSettings], Posterior]
    highest_id_order: int
    why_no_higher_order: str
    costs: Costs
    sketch: Callable[[pd.DataFrame], Picture] | None = None  # of a clean table
    marginal_needs_grid: bool = False  # which makes its updates as dear as a particle filter's
    why_no_kappa: str | None = None  # None if some latent variables may be normal
    why_no_standard: str | None = None
    why_no_marginal: str | None = None
    why_no_gradient: str | None = None  # None if its latent variables are normal
    why_no_particles: str | None = None
    why_no_guided_particles: str | None = None
    why_no_lookahead: str | None = None  # None if it has normal IDs, or messages
    is_written: ClassVar[bool] = False  # in the BUGS language. It then has its own `read`.

    def read(self, settings: ModelSettings, own: OwnData | None, largest: int | None) -> Dataset:
        raise NotImplementedError

    def posterior_of(self, dataset: Dataset, settings: ModelSettings) -> Posterior:
        return self.posterior(dataset.table, settings)


# For code that serves every model, whatever the class of its settings.
AnyModel = Model[Any]

"""The models by name: ours, and those that other packages add through an entry point."""

import functools
import warnings
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import entry_points

from pbpviz.models.base import AnyModel, Model

GROUP = "pbpviz.models"


class Registry(Mapping[str, AnyModel]):
    """Added models load at first use, since their own modules import this one.

    The model that a user writes can be looked up, but is not listed, since it is no one model.
    """

    def __init__(self, own: Iterable[AnyModel], written: AnyModel | None = None) -> None:
        self.own = {model.name: model for model in own}
        self.unlisted = {written.name: written} if written else {}

    @functools.cached_property
    def added(self) -> dict[str, AnyModel]:
        models: dict[str, AnyModel] = {}
        for point in sorted(entry_points(group=GROUP), key=lambda point: point.name):
            try:
                model = point.load()
                if not isinstance(model, Model):
                    raise TypeError("it is not a model from pbpviz.extend")
                if model.name in self.own or model.name in models:
                    raise ValueError(f"there is already a model called {model.name}")
                models[model.name] = model
            except Exception as error:  # Another package's fault must not cost the other models.
                warnings.warn(f"The model {point.value} was left out: {error}", stacklevel=1)
        return models

    def __getitem__(self, name: str) -> AnyModel:
        return self.own.get(name) or self.added.get(name) or self.unlisted[name]

    def __iter__(self) -> Iterator[str]:
        yield from self.own
        yield from self.added

    def __len__(self) -> int:
        return len(self.own) + len(self.added)

"""Options as messages suggest them: ready to paste into a terminal."""

import re
import shlex
from collections.abc import Mapping

from pbpviz.errors import InputError


class UnfitSettings(InputError):
    """A refusal of the settings, with values that would do."""

    def __init__(self, message: str, suggested: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.suggested = dict(suggested or {})


def option(flag: str, name: str, value: str) -> str:
    pair = f"{name}={value}"
    if re.fullmatch(r"[\w@%+=:,./-]*", pair):
        return f"{flag} {pair}"
    # Windows knows only double quotes, inside which other shells still read some marks.
    return f"{flag} {shlex.quote(pair)}" if re.search(r'[$`"!\\]', pair) else f'{flag} "{pair}"'


def read_option(name: str, value: str) -> str:
    return option("--read", name, value)


def settings_suggested_in(words: str) -> dict[str, str]:
    """What `option` wrote there for --set."""
    return dict(re.findall(r'--set "?(\w+)=([^\s"]+)', words))

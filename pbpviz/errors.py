"""The one error that users are meant to see."""

from collections.abc import Collection


class InputError(ValueError):
    """A bad setting or file. The message names the cause and is shown without a traceback."""


def printable(words: str) -> str:
    """A message may quote a user's file, whose control characters must not steer a terminal."""
    return "".join(
        c if c.isprintable() or c == "\N{NO-BREAK SPACE}" else repr(c)[1:-1] for c in words
    )


def require_known(name: str, known: Collection[str], kind: str) -> None:
    if name not in known:
        raise InputError(f"'{name}' is not {kind}. Choose from: {', '.join(known)}.")

"""The one error that users are meant to see."""


class InputError(ValueError):
    """A bad setting or file. The message names the cause and is shown without a traceback."""


def printable(words: str) -> str:
    """A message may quote a user's file, whose control characters must not steer a terminal."""
    return "".join(
        c if c.isprintable() or c == "\N{NO-BREAK SPACE}" else repr(c)[1:-1] for c in words
    )

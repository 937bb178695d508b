"""The one error that users are meant to see."""


class InputError(ValueError):
    """A bad setting or file. The message names the cause and is shown without a traceback."""

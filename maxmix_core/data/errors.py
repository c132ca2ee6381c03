"""The one exception that users are meant to see."""


class InputError(ValueError):
    """Data or a setting that cannot be used. The message names the cause and the remedy."""

class Error(Exception):
    """A transform has failed. The message names the cause."""

    __module__ = "morletcwt"


class Warning(UserWarning):
    """A transform has succeeded, but perhaps not as it was meant."""

    __module__ = "morletcwt"

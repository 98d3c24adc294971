"""The exceptions."""


class ManinError(Exception):
    """A question has no answer."""


class InputError(ManinError, ValueError):
    """The input is wrong: a syntax error, a polynomial that is not tame, a critical value and so on."""


class LimitError(ManinError):
    """The work would pass a limit. The option `--max-terms` in its message is the keyword `max_terms`."""

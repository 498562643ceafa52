"""The exceptions that reach a user as a message rather than a traceback."""

from collections.abc import Iterable

from shelljoint.model.endings import Ending


class ShelljointError(Exception):
    """Base of every error that shelljoint raises on purpose.

    Example:
        >>> issubclass(shelljoint.InputError, shelljoint.ShelljointError)
        True
    """

    exit_status = 1


class InputError(ShelljointError, ValueError):
    """A case, a data file or an argument is wrong. The message names the key and the cause.

    Example:
        >>> try:
        ...     shelljoint.load({"kind": "tubuler"})
        ... except shelljoint.InputError as error:
        ...     print(error)
        kind: "tubuler" is not known; did you mean "tubular"?
    """

    exit_status = 2


class UnknownKeyError(InputError):
    """A case has keys that its kind lacks, and perhaps other faults too."""

    def __init__(self, message: str, keys: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.keys = set(keys)


class SetupError(ShelljointError):
    """A program or library that the analysis needs is missing.

    Example:
        >>> try:
        ...     shelljoint.run("yt-joint", ccx="no-such-program")
        ... except shelljoint.SetupError as error:
        ...     print(error.exit_status)
        1
    """


class AnalysisError(ShelljointError):
    """Meshing, solving or reading the solver's output failed. `run` reports that in its result and does not raise.


    Example:
        >>> result = shelljoint.run("laced-column", "column", overrides={"length": 1400})
        >>> (result.folder / "solver" / "model.frd").unlink()
        >>> try:
        ...     shelljoint.post(result.folder)
        ... except shelljoint.AnalysisError as error:
        ...     print(error.ending)
        mishap
    """

    def __init__(self, message: str = "", ending: Ending = "error") -> None:
        super().__init__(message)
        self.ending = ending


class NoRuleError(InputError):
    """The codes have no formula for a joint. Its `reason` is a clause."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return f"no rule of the codes covers this joint ({self.reason}). `shelljoint run` can solve it."

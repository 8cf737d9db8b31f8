"""Why there is no outcome."""


class Error(ValueError):
    """A ruleset, a problem or a file was refused.

    `kind` is `ruleset`, `input`, `limit`, `refuted`, `policy` or `internal`.
    """

    def __init__(self, message: str, kind: str = "input") -> None:
        super().__init__(message)
        self.kind = kind

    @property
    def message(self) -> str:
        """The cause in one line, without the place and the hint."""
        return str(self).partition("\n")[0]

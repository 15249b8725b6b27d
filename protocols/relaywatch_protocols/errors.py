"""What reading can raise."""


class InputError(ValueError):
    """Input that cannot be read. The message gives the place and the cause."""


class SiteError(ValueError):
    """A site file or register map that cannot be used."""

    def __init__(self, problems: list[str]) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
        """One `file:line: field: cause` each."""

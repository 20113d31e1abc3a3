"""Errors that a user can act on. Each knows its subject, cause, remedy and exit code."""


class SlipreadError(Exception):
    exit_code = 2

    def __init__(self, subject: str, cause: str, remedy: str) -> None:
        super().__init__(subject, cause, remedy)
        self.subject, self.cause, self.remedy = subject, cause, remedy

    @property
    def advice(self) -> str:
        return f"{self.cause[:1].upper()}{self.cause[1:]}. {self.remedy}"

    def __str__(self) -> str:
        return f"{self.subject}: {self.cause}. {self.remedy}"


class UsageError(SlipreadError):
    """A wrong argument, setting or template."""


class RefusedError(SlipreadError):
    """A file that cannot be opened. The other files go on."""

    exit_code = 3

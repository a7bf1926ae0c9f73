"""`--column ROLE=HEADING`."""

from suntilt.errors import SuntiltError

HELP = "Say what a column of the data holds."


def parse_columns(words: list[str] | None) -> dict[str, str]:
    columns = {}
    for word in words or []:
        role, equals, heading = word.partition("=")
        if not equals:
            raise SuntiltError(f"--column is {word!r}; it must be like ghi=HEADING")
        columns[role] = heading
    return columns

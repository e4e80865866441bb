"""Options that take several values, separated by commas."""

from colgen.errors import InputError


def items(text: str) -> list[str]:
    return text.replace(",", " ").split()


def seed_list(text: str) -> list[int]:
    try:
        return [int(item) for item in items(text)]
    except ValueError:
        raise InputError(f"--seeds takes whole numbers separated by commas, not {text!r}") from None

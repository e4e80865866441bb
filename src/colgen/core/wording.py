"""Counts, amounts and lists as a sentence spells them."""

from collections.abc import Iterable, Iterator, Sequence


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str], most: int) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def capped(lines: Sequence[str], most: int, note: str) -> Sequence[str]:
    """The first lines, and one that counts the others, with a `note` on where to find them."""
    return lines if len(lines) <= most else [*lines[:most], f"and {len(lines) - most:,} more; {note}"]


def block(label: str, lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Rows of a summary, of which only the first has the label."""
    return (("" if number else label, line) for number, line in enumerate(lines))


def amount(value: float) -> str:
    """With at most two decimals or, below 1, three significant digits."""
    if 1e-4 <= abs(value) < 1:
        return f"{value:.3g}"
    return f"{round(value, 2) + 0.0:,.2f}".removesuffix(".00")

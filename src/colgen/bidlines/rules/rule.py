"""What a rule's module provides, and the checker's view of a line."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple, TypeAlias

from colgen.bidlines.rules.forms import Form, Tasks
from colgen.io.validation import Fault

# The model imports the rules' field types, so the rules cannot import its classes.
Instance: TypeAlias = Any
Pairing: TypeAlias = Any
CrewMember: TypeAlias = Any

MINUTE = timedelta(minutes=1)


class MeasuredLine(NamedTuple):
    """A crew member's line as the checker sees it. Days are ordinals of dates."""

    member: CrewMember
    flown: list[Pairing]  # in order of start
    worked: set[int]
    credits: int
    days_off: int


class Fixed(NamedTuple):
    """What a rule puts in a line for the checker, whatever the line flies. Days are ordinals of dates."""

    credits: int = 0
    worked: Iterable[int] = ()
    away: Iterable[int] = ()  # days that are neither worked nor off
    days_off: int = 0  # granted besides the free days


class Breach(NamedTuple):
    """A broken rule. Where the rule is a limit, `reached` is the line's figure and `excess` its distance from it."""

    rule: str
    text: str
    state: str  # of a crew member whom it keeps from one more pairing, such as "on vacation"; empty if it never does
    reached: int = 0
    excess: int = 0


class SheetField(NamedTuple):
    """A field of the model in a workbook: a column if its section is pairings or crew, else a row of the rules."""

    section: str  # of the JSON document; empty at its top
    field: str
    kind: Literal["text", "names", "title", "day", "whole", "number", "minutes", "weight", "credits"]  # of its cells
    meaning: str = ""  # written beside a row
    aliases: tuple[str, ...] = ()
    # For a list with a row for each entry, named like max_credits_in_7_days: the entry's two fields, and an example.
    series: tuple[str, str, int] | None = None


class Rule:
    """A rule overrides the parts that it has.

    `fixed` and `breaches` serve the checker, and `forms` the solvers. The two sides share no computation, so that
    each tests the other.
    """

    fields: Sequence[SheetField] = ()

    def faults(self, instance: Instance) -> Iterable[Fault]:
        """What makes the rule's fields invalid, given the rest of the instance."""
        return ()

    def fixed(self, instance: Instance, member: CrewMember) -> Iterable[Fixed]:
        """What the crew member's line holds besides pairings."""
        return ()

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterable[Breach]:
        """The plain check, on the model's dates and times."""
        return ()

    def forms(self, instance: Instance, tasks: Tasks) -> Iterable[Form]:
        """The rule for search, pricing and the quick proofs."""
        return ()

    def objections(self, instance: Instance, pairing: Pairing) -> Iterable[str]:
        """Why this rule alone keeps everyone from a pairing, if it does. Asked only when no line can hold it."""
        return ()

    def parts(self, instance: Instance) -> Iterable[tuple[str, Sequence[Pairing], Sequence[CrewMember]]]:
        """Sets of pairings that only some of the crew may fly, each with a label, for proofs of too much work."""
        return ()


def past_limit(rule: str, limit: int, reached: int, what: str, state: str) -> Breach:
    """The breach of a limit. `what` follows the figure `reached` in its text."""
    return Breach(rule, f"{reached:,} {what}; {rule} is {limit:,}", state, reached, abs(reached - limit))


def work_days(pairing: Pairing) -> range:
    """The days that it touches, as ordinals."""
    return range(pairing.start.toordinal(), day_after(pairing.end))


def day_after(end: datetime) -> int:
    """The ordinal of the first day that work up to `end` does not touch."""
    return (end - MINUTE).toordinal() + 1

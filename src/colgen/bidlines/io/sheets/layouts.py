"""The tables, their columns, and the other names that people give them."""

from colgen.bidlines.model import MAX_CREW, MAX_PAIRINGS, CrewMember, Pairing, Rules
from colgen.bidlines.rules import RULES as ALL_RULES
from colgen.io.tables.table import Layout

_CREW_ID = ("crew", "crew id", "crew member", "employee id")
_PAIRING_ID = ("pairing", "pairing id")

RULE_FIELDS = {
    section: {own.field: own for rule in ALL_RULES for own in rule.fields if own.section == section}
    for section in ("pairings", "crew", "rules")
}
"""The columns and rows that the rules' modules declare, by section and field."""

for _section, _model, _elsewhere in (
    ("pairings", Pairing, {"id", "start", "end", "credits", "crew_required"}),
    ("crew", CrewMember, {"id", "carry_in", "vacations", "bids"}),
    ("rules", Rules, set()),
):
    for _name in _model.model_fields.keys() - RULE_FIELDS[_section].keys() - _elsewhere:
        raise TypeError(f"a workbook would lose {_model.__name__}.{_name}: no rule in RULES has a SheetField for it")


def _aliases(**columns: tuple[str, ...]) -> dict[str, str]:
    return {alias: column for column, aliases in columns.items() for alias in aliases}


PAIRINGS = Layout(
    "pairings",
    required=("id", "start", "end", "credits"),
    extra=("crew_required", *RULE_FIELDS["pairings"]),
    aliases=_aliases(
        id=_PAIRING_ID,
        start=("start time",),
        end=("end time",),
        credits=("credit",),
        crew_required=("seats",),
        **{name: own.aliases for name, own in RULE_FIELDS["pairings"].items()},
    ),
    other_names=("pairing",),
    most_rows=MAX_PAIRINGS,
)
CREW = Layout(
    "crew",
    required=("id",),
    extra=(*RULE_FIELDS["crew"], "carry_in_end", "carry_in_credits", "worked_days_before"),
    aliases=_aliases(
        id=_CREW_ID,
        worked_days_before=("carry_in_worked_days_before",),
        **{name: own.aliases for name, own in RULE_FIELDS["crew"].items()},
    ),
    other_names=("crews", "crew members"),
    most_rows=MAX_CREW,
)
VACATIONS = Layout(
    "vacations",
    required=("crew", "first_day", "last_day"),
    aliases=_aliases(crew=(*_CREW_ID, "id"), first_day=("start", "from"), last_day=("end", "to")),
    other_names=("vacation",),
    optional=True,
)
BIDS = Layout(
    "bids",
    required=("crew", "points"),
    extra=("pairing", "day_off"),
    aliases=_aliases(crew=_CREW_ID, pairing=(*_PAIRING_ID, "pairings"), day_off=("days off", "day", "date")),
    other_names=("bid",),
    optional=True,
)
RULES = Layout(
    "rules", required=("rule", "value"), aliases=_aliases(rule=("name", "key", "setting")), unread=("meaning",)
)
INSTANCE = (PAIRINGS, CREW, VACATIONS, BIDS, RULES)

_DETAILS = ("start", "end", "credits", "base", "note")
ROSTER = Layout(
    "Roster", required=("crew", "pairing"), aliases=_aliases(crew=_CREW_ID, pairing=_PAIRING_ID), unread=_DETAILS
)
OPEN_TIME = Layout("Open time", required=("pairing",), aliases=_aliases(pairing=_PAIRING_ID), unread=_DETAILS)

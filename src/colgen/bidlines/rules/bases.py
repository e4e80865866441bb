"""A crew member flies only the pairings of their own base."""

from collections.abc import Iterator

from colgen.bidlines.rules.forms import Form, Tasks, eligibility
from colgen.bidlines.rules.rule import Breach, Instance, MeasuredLine, Pairing, Rule, SheetField
from colgen.io.fields import show


class BaseRule(Rule):
    fields = tuple(SheetField(section, "base", "text", aliases=("domicile",)) for section in ("pairings", "crew"))

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        for pairing in line.flown:
            if pairing.base != line.member.base:
                its, own = (f"base {base}" if base else "no base" for base in (pairing.base, line.member.base))
                yield Breach("base", f"{pairing.id} has {its}, but the crew member has {own}", "at another base")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        yield eligibility((p.base for p in tasks.pairings), instance.crew, lambda member, base: member.base == base)

    def objections(self, instance: Instance, pairing: Pairing) -> Iterator[str]:
        bases = dict.fromkeys(member.base for member in instance.crew)
        if pairing.base is None and None not in bases:
            yield "it has no base, but every crew member has one"
        elif pairing.base not in bases:
            named = [show(base) for base in bases if base is not None]
            others = f"their bases include {', '.join(named[:10])}" if named else "none of them has a base"
            yield f"no crew member has its base, {show(pairing.base)}; {others}"

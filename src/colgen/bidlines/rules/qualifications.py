"""A crew member holds every qualification that their pairings require."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated

from colgen.bidlines.rules.forms import Form, Tasks, eligibility
from colgen.bidlines.rules.rule import Breach, CrewMember, Instance, MeasuredLine, Pairing, Rule, SheetField
from colgen.io.fields import Id, at_most, show

Qualifications = Annotated[tuple[Id, ...], at_most(1_000)]

MAX_PARTS = 12
"""Only the commonest demands of a base get proofs of their own, since each costs a pass over the month."""


class QualificationsRule(Rule):
    fields = (
        SheetField("pairings", "requires", "names", aliases=("qualifications", "required qualifications")),
        SheetField("crew", "qualifications", "names"),
    )

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        for pairing in line.flown:
            if missing := " and ".join(name for name in pairing.requires if name not in line.member.qualifications):
                yield Breach("qualifications", f"lacks the qualification {missing} for {pairing.id}", "not qualified")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        needs = (frozenset(pairing.requires) for pairing in tasks.pairings)
        yield eligibility(needs, instance.crew, lambda member, names: names.issubset(member.qualifications))

    def objections(self, instance: Instance, pairing: Pairing) -> Iterator[str]:
        held = [set(member.qualifications) for member in instance.crew if member.base == pairing.base]
        nobody = "no crew member" if pairing.base is None else f"no crew member at {show(pairing.base)}"
        if missing := [name for name in pairing.requires if not any(name in own for own in held)]:
            yield f"{nobody} holds the qualification {show(missing[0])}"
        elif not any(own.issuperset(pairing.requires) for own in held):
            yield f"{nobody} holds all of {', '.join(map(show, pairing.requires))}"

    def parts(self, instance: Instance) -> Iterator[tuple[str, list[Pairing], list[CrewMember]]]:
        """For each set of qualifications that a pairing requires, and each single one."""
        required = (p.requires for p in instance.pairings if p.requires)
        demands = Counter(names for own in required for names in sorted({tuple(sorted(set(own))), *zip(own)}))
        for names, _ in demands.most_common(MAX_PARTS):
            pairings = [p for p in instance.pairings if set(names).issubset(p.requires)]
            crew = [member for member in instance.crew if set(names).issubset(member.qualifications)]
            yield f"with {' and '.join(names)}", pairings, crew

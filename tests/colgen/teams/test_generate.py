import pytest
import samples

import colgen
from colgen.teams.bounds import screen
from colgen.teams.generate import generate


@pytest.mark.parametrize(
    "sizes", [(1, 1, 1, 1), (1, 5000, 1, 10), (1000, 1, 100, 10), (2, 40, 100, 1), (7, 60, 3, 2)], ids=str
)
def test_any_size_can_be_staffed_without_a_budget(sizes):
    instance = generate(3, **dict(zip(("technicians", "interventions", "domains", "levels"), sizes, strict=True)))
    assert (len(instance.technicians), len(instance.interventions), instance.domains, instance.levels) == sizes
    assert list(screen.faults(instance.model_copy(update={"budget": 0}))) == []
    assert all(max(map(max, each.needs)) in range(1, 6) for each in instance.interventions)
    assert all(list(row) == sorted(row, reverse=True) for each in instance.interventions for row in each.needs)


def test_a_seed_repeats_and_sizes_follow_each_other():
    assert generate(1) == generate(1)
    assert generate(1).interventions != generate(2).interventions
    assert (len(generate(interventions=11).technicians), len(generate(technicians=3).interventions)) == (3, 15)


def test_the_example_is_as_documented_and_uses_every_rule():
    instance = colgen.read(samples.ROOT / "instances" / "teams")
    assert instance == colgen.generate("teams", technicians=8, interventions=30, domains=3, levels=3, seed=1)
    assert {each.priority for each in instance.interventions} == {1, 2, 3, 4}
    assert any(each.predecessors for each in instance.interventions)
    assert any(each.days_off for each in instance.technicians)
    assert any(each.cost <= instance.budget for each in instance.interventions)


@pytest.mark.parametrize(
    ("name", "value"),
    [("seed", -1), ("technicians", 0), ("interventions", 5001), ("domains", True), ("levels", 11), ("levels", 2.0)],
)
def test_a_bad_size_is_refused(name, value):
    with pytest.raises(colgen.InputError, match=f"{name} must be a whole number"):
        generate(**{name: value})

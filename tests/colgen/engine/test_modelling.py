"""Names, variables, the LP, the log, and the errors for a wrong model."""

import io
from itertools import combinations, permutations

import highspy
import models
import networkx as nx
import numpy as np
import pytest

import spprc
from colgen import InputError
from colgen.engine import (
    CapacityCuts,
    Column,
    Cut,
    MipPricer,
    PathPricer,
    Priced,
    Problem,
    Subproblem,
    SubsetRowCuts,
    Variable,
    relax,
    solve,
)

PEOPLE = dict.fromkeys(("ann", "bob", "cy"), 1)
PAIRS = [Column(2, pair) for pair in combinations(PEOPLE, 2)] + [Column(3, (name,)) for name in PEOPLE]


def partners(columns=PAIRS, **others):
    """The LP takes half of each pair, for 3. A solution costs 5."""

    def price(request):
        return Priced(columns, [request.net_costs(columns).min()])

    return Problem(price, **{"rows": PEOPLE, "groups": [(0, 3)]} | others)


def line(**others):
    return spprc.Network([0, 1, 2], [1, 2, 3], 1.0, source=0, sink=3, **{"tags": [0, 1, 2]} | others)


def test_the_lp_has_amounts_duals_and_a_pool():
    lp = relax(partners())
    assert (lp.status, lp.value, lp.bound) == ("optimal", pytest.approx(3), pytest.approx(3))
    assert set(lp.columns) == set(PAIRS[:3]) and lp.amounts == pytest.approx([0.5] * 3)
    assert lp.dual("bob") == pytest.approx(1) and set(lp.pool) == set(PAIRS)


@pytest.mark.parametrize("seed", range(4, 200, 8))
def test_duals_price_every_column_and_add_up_to_the_value(seed):
    model = models.random_model(seed)
    if (lp := relax(model.problem)).status == "infeasible":
        assert model.optimum(whole=False) is None
        return
    duals, limits = np.append(lp.duals, lp.group_duals), np.array(model.limits + model.groups)
    costs = [one.cost for one in (*model.columns, *model.variables.values())]
    reduced = costs - duals @ model.matrix(list(map(model.shown, model.columns)))
    assert (model.sign * reduced[: len(model.columns)]).min() > -1e-5
    used = np.abs(duals) > 1e-9
    sides = np.where(model.sign * duals > 0, *limits.T)
    of_variables = reduced[len(model.columns) :] @ list(lp.variables.values())
    assert duals[used] @ sides[used] + of_variables == pytest.approx(lp.value, abs=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_highs_reads_the_master_and_finds_its_value(seed, tmp_path):
    model = models.random_model(seed)
    lp, values = relax(model.problem, cuts=True), []
    for whole in (False, True):
        lp.write_mps(tmp_path / "master.mps", whole)
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        assert highs.readModel(str(tmp_path / "master.mps")) != highspy.HighsStatus.kError
        highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values.append(model.sign * highs.getObjectiveValue() if solved else np.inf)
    assert values[0] == pytest.approx(model.sign * lp.value, abs=1e-5)
    assert values[1] >= (np.inf if (best := model.optimum()) is None else model.sign * best - 1e-5)


def test_a_warm_start_needs_no_more_columns_and_suits_a_changed_problem():
    problem = models.random_model(5).problem
    cold = relax(problem)
    warm = relax(problem, warm=cold)
    assert warm.value == pytest.approx(cold.value) and warm.statistics.iterations < cold.statistics.iterations / 2
    more = partners([*PAIRS, Column(1, ("dee", "ann"))], rows={"dee": 1} | PEOPLE)
    assert solve(more, exact=True, warm=relax(partners())).value == 3


def test_the_log_has_headings_solutions_and_an_ending(capsys):
    solve(partners(branching="pairs"), exact=True, log=(stream := io.StringIO()))
    first, headings, *lines, status, counts = stream.getvalue().splitlines()
    assert first.startswith("Minimising: 3 rows") and headings.split()[-3:] == ["Bound", "Best", "Gap"]
    assert [line.split()[-2] for line in lines if line.startswith("*")] == ["5"]
    assert status.startswith("Status optimal") and "value 5, bound 5" in status and "iterations" in counts
    solve(partners())
    assert not capsys.readouterr().out


def test_a_pricer_that_ignores_closed_groups_still_closes_the_tree():
    columns = [column._replace(group=g, cost=column.cost + g) for column in PAIRS for g in range(2)]

    def price(request):
        net = request.net_costs(columns)
        best = np.argmin(net - request.thresholds[[0, 1] * len(PAIRS)])
        return Priced([columns[best]], net.reshape(-1, 2).min(axis=0))

    outcome = solve(Problem(price, rows=PEOPLE, groups=[(0, 1), (0, 3)]), exact=True, settings={"mip_nodes": 0})
    assert (outcome.status, outcome.value) == ("optimal", 6)


def tours(graph, **options):
    network = spprc.Network.from_networkx(
        graph, "depot", "depot", resources=["load"], upper=3, tags=graph.graph["tags"]
    )
    return Problem(PathPricer(network, **options), rows=PEOPLE | {"dee": 1}, groups=[(0, None)])


@pytest.mark.parametrize("loads", [(2, 1, 2, 1), (0, 0, 2, 2)])
def test_ng_routes_take_named_nodes_and_free_cycles(loads):
    graph, places = nx.DiGraph(), {"depot": 0, "ann": 5, "bob": 6, "cy": -4, "dee": -9}
    for (a, x), (b, y) in permutations(places.items(), 2):
        graph.add_edge(a, b, weight=abs(x - y), load=(0, *loads)[list(places).index(b)])
    graph.graph["tags"] = [list(places).index(b) - 1 for _, b in graph.edges]
    values = {solve(tours(graph, ng=ng), exact=True).value for ng in (None, 0, 2)}
    assert values == {30 if loads[0] else 38}


def test_a_warm_start_drops_columns_that_no_longer_fit():
    def problem(most):
        return Problem(MipPricer(Subproblem([1], [[1]], upper=3, fixed_cost=6)), lower=[most], upper=most)

    assert solve(problem(1), exact=True, warm=relax(problem(3))).value == 7


def test_hard_whole_variables_heed_the_iteration_limit():
    weights = np.random.default_rng(0).integers(0, 100, (5, 40)).astype(float)  # a market split
    variables = {j: Variable(0, dict(enumerate(weights[:, j])), 0, 1, True) for j in range(40)}
    variables |= {(i, sign): Variable(1, {i: sign}, 0, None) for i in range(5) for sign in (1, -1)}
    problem = partners(rows=PEOPLE | dict(enumerate(weights.sum(axis=1) // 2)), variables=variables)
    assert solve(problem, exact=True, settings={"max_iterations": 30, "mip_nodes": 0}).stopped == "iteration limit"


def test_branching_on_a_column_is_hidden_from_the_pricer():
    def price(request):
        assert not list(request.cuts)
        return Priced(PAIRS, [request.net_costs(PAIRS).min()])

    outcome = solve(Problem(price, rows=dict.fromkeys(PEOPLE, (1, None)), groups=[(0, 3)]), exact=True)
    assert (outcome.status, outcome.value) == ("optimal", 4)


def test_a_row_without_columns_is_named():
    assert solve(partners(rows=PEOPLE | {"dee": 1}), exact=True).reason.endswith("no column with row 'dee'")


def branching(cut, **others):
    """Twice the people, so that the LP has a whole number of columns."""
    columns = PAIRS + [column._replace(rows=tuple(map(str.upper, column.rows))) for column in PAIRS]
    rows = PEOPLE | dict.fromkeys(map(str.upper, PEOPLE), 1)
    return partners(columns, rows=rows, groups=[(0, 6)], branching=lambda relaxation: [cut], **others)


def cutting(cut):
    return partners(cuts=[lambda relaxation: [cut]], branching="pairs")


def mip(**fields):
    return Problem(MipPricer(Subproblem(**{"costs": [1, 1], "rows": {"ann": [1, 0]}} | fields)), rows=PEOPLE)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (lambda: partners(rows={"ann": (2, 1)}), "row 'ann' has the limits 2.0 and 1.0"),
        (lambda: partners(rows={"ann": "one"}), "row 'ann' is 'one'"),
        (lambda: partners(rows=PEOPLE | {"cy": (None, -1)}), "row 'cy' .* signed rows"),
        (lambda: partners(groups={"crew": (3, 2)}), "group 'crew' has the limits"),
        (lambda: partners(signed=["dee"]), "signed: there is no row 'dee'"),
        (lambda: partners([Column(1, ("anne",))]), "no row 'anne'; did you mean 'ann'"),
        (lambda: partners([Column(1, {"ann": -1})]), "in row 'ann': weights must be positive"),
        (lambda: partners(variables={"z": 3}), "variable 'z' is 3"),
        (lambda: partners(variables={"z": Variable(1, {"dee": 1})}), "variable 'z': there is no row 'dee'"),
        (lambda: partners(variables={"z": Variable(1, {"cy": np.nan})}), "variable 'z': its weight in row 'cy'"),
        (lambda: partners(variables={"z": Variable(1, {}, 0.2, 0.8, True)}), "variable 'z' has the limits"),
        (lambda: partners(variables={"z": Variable(-1)}), "unbounded: .* variable 'z'"),
        (lambda: partners(branching="edges"), "a rule of branching is 'edges'"),
        (lambda: partners(rows=dict.fromkeys(PEOPLE, (1, None)), branching="pairs"), "row 'ann' may be covered twice"),
        (lambda: partners(cuts=[lambda relaxation: [3]]), "the separator gave 3 in place of a Cut"),
        (lambda: cutting(Cut("c", 2, 1)), "cut 'c' has the limits 2 and 1"),
        (lambda: cutting(Cut("c", upper=1, steps={("ann", "dee"): 1})), "cut 'c': there is no row 'dee'"),
        (lambda: cutting(Cut("c", upper=1, variables={"z": 1})), "cut 'c': there is no variable 'z'"),
        (lambda: cutting(Cut("c", upper=1, coefficient=lambda column: "x")), "cut 'c': its coefficient"),
        (lambda: cutting(Cut("c", upper=0, coefficient=lambda column: len(column.rows) // 2)), "cut 'c' .* must hold"),
        (lambda: partners(cuts=[CapacityCuts({"ann": 5, "bob": 5}, 6)]), "over the capacity"),
        (lambda: partners(cuts=[CapacityCuts([1, 1], 6)]), "a number for each of the 3 rows"),
        (lambda: Problem(PathPricer(line(tags=[0, 1, 7])), rows=PEOPLE), "the tag 7, but there are only 3 rows"),
        (lambda: Problem(PathPricer([line()] * 2), rows=PEOPLE), "2 of Network, but the problem has 1 groups"),
        (lambda: Problem(PathPricer(line()), rows=PEOPLE, branching="pairs"), "'pairs', which this pricer cannot"),
        (lambda: branching(Cut("c", coefficient=lambda column: 0.3)), "cut 'c': .* counts 0.3, but a branching rule"),
        (
            lambda: branching(Cut("c", variables={"z": 1}), variables={"z": Variable()}),
            "cut 'c' has 1 times variable 'z'",
        ),
        (lambda: partners([Column(1, {"ann": 0.5})], rows={"ann": (0, 1)}, branching="pairs"), "in row 'ann': .* rely"),
        (lambda: partners([Column(np.nan, ("ann",))]), "rows=\\('ann',\\).* not finite"),
        (lambda: partners(rows={"ann": (10**400, None)}), "row 'ann' has the limits inf"),
        (lambda: partners(cuts=[SubsetRowCuts]), "an object such as SubsetRowCuts"),
        (lambda: Problem(PathPricer(line(tags=None)), rows=PEOPLE), "no arc has a tag"),
        (lambda: Problem(line(), rows=PEOPLE), "give PathPricer"),
        (lambda: mip(whole=[0, 2]), "whole must be true or false"),
        (lambda: mip(constraints=[([1, 1], 3, 2)]), "constraint 0: line 0 has the limits 3.0 and 2.0"),
        (lambda: mip(rows={"dee": [1, 0]}), "the subproblem of group 0: there is no row 'dee'"),
        (lambda: mip(upper=[1, np.inf]), "upper must be finite .* entry 1"),
        (lambda: mip(constraints=[([1, 1, 1], None, 2)]), "constraint 0 must be a matrix .* 2 in each line"),
    ],
)
def test_a_wrong_model_is_told_where(problem, message):
    with pytest.raises(InputError, match=message):
        solve(problem(), exact=True)

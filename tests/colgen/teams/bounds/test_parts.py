import numpy as np

from colgen.core.control import Control
from colgen.teams.arrays.workload import to_workload
from colgen.teams.bounds.assignment import Assignment
from colgen.teams.bounds.capacity import next_possible_end, possible_ends
from colgen.teams.bounds.makespans import box_bound
from colgen.teams.bounds.scopes import affordable, scope_of
from colgen.teams.bounds.staff import staff_of
from colgen.teams.model import Instance


def parts(levels, jobs):
    """From each technician's levels, and each job's duration and needs by domain."""
    technicians = [{"id": k, "levels": own} for k, own in enumerate(levels)]
    interventions = [
        {"id": k, "duration": duration, "priority": 1, "cost": 1, "needs": [[need] for need in needs]}
        for k, (duration, needs) in enumerate(jobs)
    ]
    work = to_workload(Instance(domains=len(levels[0]), levels=1, technicians=technicians, interventions=interventions))
    return staff_of(work), scope_of(work, frozenset({0}), affordable(work))


def test_a_team_is_as_high_as_its_highest_box():
    assert box_bound(*parts([[1]] * 3, [(15, [3]), (120, [1])]), skill=0) == 121


def test_the_assignment_sees_that_one_person_holds_two_skills():
    lp = Assignment(*parts([[1, 1], [0, 0]], [(120, [1, 0]), (120, [0, 1])]))
    assert 230 <= max(time for _, time in lp.inequalities(120, Control())) <= 240


def test_skills_that_nobody_combines_make_a_team_larger():
    staff, _ = parts([[1, 0], [0, 1]], [(60, [1, 1]), (60, [1, 0]), (60, [0, 0])])
    assert staff.need[:, -1].tolist() == [2, 1, 0]


def test_times_are_raised_to_sums_of_durations():
    ends = possible_ends(np.array([50, 50, 50, 15]))
    assert ends.tolist() == [15, 50, 65, 100, 115]
    assert [next_possible_end(time, ends) for time in (0, 1, 65, 66, 116, 120, 121)] == [0, 15, 65, 100, 135, 135, 135]

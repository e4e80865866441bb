"""Plans of technician teams, made without a solver."""

from colgen.teams.model import DAY, Instance
from colgen.teams.solution import Plan


def example(**fields):
    levels = {1: (2, 0), 2: (1, 1), 3: (0, 2), 4: (1, 0)}
    rows = [
        (1, 60, [], 1, 9, [[2, 1], [0, 0]]),
        (2, 60, [1], 2, 9, [[1, 0], [1, 0]]),
        (3, 45, [], 1, 5, [[0, 0], [1, 1]]),
        (4, 30, [], 4, 9, [[1, 0], [0, 0]]),
        (5, 90, [], 3, 7, [[3, 0], [0, 0]]),
    ]
    names = ("id", "duration", "predecessors", "priority", "cost", "needs")
    document = {
        "domains": 2,
        "levels": 2,
        "budget": 10,
        "technicians": [{"id": k, "levels": own, "days_off": [1] * (k == 4)} for k, own in levels.items()],
        "interventions": [dict(zip(names, row, strict=True)) for row in rows],
    }
    return Instance.model_validate(document | fields)


def example_plan(**fields):
    rows = [(1, 1, 0, 1), (2, 1, 60, 1), (3, 1, 0, 2), (4, 2, 0, 1)]
    document = {
        "days": [{"day": 1, "idle": [4], "teams": [[1, 2], [3]]}, {"day": 2, "idle": [1, 2, 3], "teams": [[4]]}],
        "bookings": [dict(zip(("id", "day", "start", "team"), row, strict=True)) for row in rows],
    }
    return Plan.model_validate(document | fields)


def random_plan(instance, rng):
    """Legal: random teams each day, which take what they can in a random order."""
    left, ends, days, bookings = _kept(instance, rng), {}, [], []
    while left:
        day, size = len(days) + 1, rng.randint(1, len(instance.technicians))
        teams = [[] for _ in range(size + len(left))]
        for technician in instance.technicians:
            if day not in technician.days_off:
                teams[rng.randrange(size)].append(technician)
        free, midnight = [0] * len(teams), (day - 1) * DAY
        for job in rng.sample(left, len(left)):
            if not ends.keys() >= set(job.predecessors):
                continue
            ready = max((ends[name] - midnight for name in job.predecessors), default=0)
            able = [
                k for k, team in enumerate(teams) if _can_do(team, job) and max(ready, free[k]) + job.duration <= DAY
            ]
            if able:
                k = rng.choice(able)
                start = max(ready, free[k])
                free[k], ends[job.id] = start + job.duration, midnight + start + job.duration
                bookings.append({"id": job.id, "day": day, "start": start, "team": k + 1})
                left.remove(job)
        idle = [technician.id for technician in instance.technicians if day in technician.days_off]
        days.append({"day": day, "idle": idle, "teams": [[member.id for member in team] for team in teams]})
    return Plan(days=days, bookings=bookings)


def _kept(instance, rng):
    jobs = instance.interventions
    forced = _with_successors(jobs, {job.id for job in jobs if not _can_do(instance.technicians, job)})
    more = _with_successors(jobs, forced | {job.id for job in jobs if rng.random() < 0.4})
    bought = more if sum(job.cost for job in jobs if job.id in more) <= instance.budget else forced
    return [job for job in jobs if job.id not in bought]


def _with_successors(jobs, names):
    more = names | {job.id for job in jobs if names.intersection(job.predecessors)}
    return names if more == names else _with_successors(jobs, more)


def _can_do(team, job):
    needs = ((domain, level, need) for domain, row in enumerate(job.needs) for level, need in enumerate(row))
    return all(sum(member.levels[domain] > level for member in team) >= need for domain, level, need in needs)

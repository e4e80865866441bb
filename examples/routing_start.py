"""A starting solution for vehicle_routing.py: annealing that removes nearby customers and inserts them again."""

import numba
import numpy as np


@numba.njit(cache=True)
def insert(tour, customer, distance, duration, places, capacity):
    """A tour is all the routes in a row, each between two depots. Its last route is empty."""
    demand, ready, due = places[:, 2], places[:, 3], places[:, 4]
    latest, load = np.full(len(tour), due[0]), np.zeros(len(tour))
    for k in range(len(tour) - 2, 0, -1):
        if tour[k]:
            latest[k] = min(due[tour[k]], latest[k + 1] - duration[tour[k], tour[k + 1]])
            load[k] = load[k + 1] + demand[tour[k]]
    best, place, clock, full = np.inf, len(tour) - 1, 0.0, False
    for k in range(1, len(tour)):
        a, b = tour[k - 1], tour[k]
        if a == 0:
            clock, full = ready[0], load[k] + demand[customer] > capacity
        arrival = max(clock + duration[a, customer], ready[customer])
        detour = distance[a, customer] + distance[customer, b] - distance[a, b]
        fits = not full and arrival <= due[customer] and arrival + duration[customer, b] <= latest[k]
        if fits and detour < best and np.random.random() > 0.01:
            best, place = detour, k
        clock = max(clock + duration[a, b], ready[b])
    tour.insert(place, customer)
    if tour[-2]:
        tour.append(0)


@numba.njit(cache=True)
def anneal(distance, duration, places, capacity, rounds, seed):
    np.random.seed(seed)
    tour, cost, best, least, heat = [0, 0], np.inf, [0, 0], np.inf, 0.6 * distance.mean()
    for step in range(rounds):
        near = np.argsort(distance[np.random.randint(1, len(places))] + 5 * np.random.random(len(places)))
        out = np.zeros(len(places), np.bool_)
        out[near[: np.random.randint(4, 22) if step else len(near)]], out[0] = True, False
        trial = [0]
        for stop in tour:
            if not out[stop] and (stop or trial[-1]):
                trial.append(stop)
        trial.append(0)
        for customer in np.random.permutation(np.flatnonzero(out)):
            insert(trial, customer, distance, duration, places, capacity)
        length = sum([distance[trial[k - 1], trial[k]] for k in range(1, len(trial))])
        if length < cost - heat * 0.02 ** (step / rounds) * np.log(np.random.random()):
            tour, cost = trial, length
            best, least = (tour, cost) if cost < least else (best, least)
    return best

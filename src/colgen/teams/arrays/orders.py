"""The order in which the priorities end, which every method chooses first."""

Order = tuple[int, ...]
"""Priorities, counted from 0, in the order in which they are to end."""


def spelled(order: Order) -> str:
    return "-".join(str(priority + 1) for priority in order)

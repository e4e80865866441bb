"""Pricing's tuning constants."""

from typing import NamedTuple


class PricingParams(NamedTuple):
    """Limits on the networks, and on each level of pricing."""

    # The most routes that one search returns for a group. Several at once save master solves.
    routes: int = 12
    # The local search starts from so many known routes of least net cost, at this step in their ranking, since
    # routes that are next in rank tend to be alike.
    starts: int = 3
    start_step: int = 3
    # The known routes that a group keeps, as each pricing sorts them.
    known_routes: int = 300
    # The arcs that the beam keeps out of each node, for each side of lunch, so that its work is linear in the nodes.
    beam_arcs: int = 10
    # The arcs of all networks together, which bounds their memory.
    most_arcs: int = 12_000_000
    # An estimate for before a network is built: most tasks have a node on one side of lunch, or on both.
    nodes_per_task: float = 1.5
    # In the last, exact pricing, a group may take this many even shares of the time left, as most end early.
    time_shares: float = 1.3
    # And this many shares are held back for the master.
    reserved_shares: float = 0.5
    # Exact waiting costs rule out bidirectional search. Such a search is cut off at so many labels, and each counts
    # as so many ordinary ones towards a budget of labels, which must not depend on the clock.
    waiting_labels: int = 20_000
    waiting_label_weight: int = 30
    # Route enumeration gives up beyond these, which bound its memory and the size of the MIP that follows.
    enumeration_labels: int = 5_000_000
    enumeration_bytes: float = 1e9
    enumeration_routes: int = 100_000
    # A shift's dual is about what its route earns. Artificial columns start at this multiple of the most earned.
    penalty_factor: int = 2


PRICING = PricingParams()

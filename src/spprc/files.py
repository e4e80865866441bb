"""Reads the rcsp files of the OR-Library and the .sppcc files of SPPRCLIB."""

import os
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spprc._text import Text, to_number
from spprc.network import Network

_REQUIRED = ("DIMENSION", "EDGE_WEIGHT_SECTION", "NODE_WEIGHT_SECTION", "CAPACITY", "DEMAND_SECTION")
_FIXED = {"TYPE": "SPPCC", "EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
_REMARKS = ("NAME", "COMMENT")
_KEYWORDS = {*_REQUIRED, *_FIXED, *_REMARKS, "EOF"}

_Sections = dict[str, tuple[int, int]]  # For each keyword, where its words start and stop.


@dataclass(frozen=True, eq=False)
class Instance:
    """The problem of a file: the cheapest path from node 0 to the last node, with totals within the limits.

    The depot of a .sppcc file is split in two: tours leave node 0 and return to an added last node.

    Attributes:
        nodes: The number of nodes.
        tails: The node that each arc leaves.
        heads: The node that each arc enters.
        costs: The cost of each arc, which includes the weight of its head.
        consumption: By arc and resource. It includes the consumption of the head.
        initial: The consumption of the source, by resource.
        total_lower: The least total of each resource.
        total_upper: The greatest total of each resource.
        elementary: Whether the format asks for an elementary path.
        distances: The matrix of a .sppcc file as it is written, or None for an rcsp file.
    """

    nodes: int
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    costs: NDArray[np.float64]
    consumption: NDArray[np.float64]
    initial: NDArray[np.float64]
    total_lower: NDArray[np.float64]
    total_upper: NDArray[np.float64]
    elementary: bool = False
    distances: NDArray[np.float64] | None = None

    def network(self) -> Network:
        """Builds the network.

        Returns:
            A network that is ready to solve. `elementary` has to be passed to its `solve`.
        """
        return Network(
            self.tails,
            self.heads,
            self.costs,
            self.consumption,
            source=0,
            sink=self.nodes - 1,
            nodes=self.nodes,
            initial=self.initial,
            total_lower=self.total_lower,
            total_upper=self.total_upper,
        )

    def file_numbers(self, nodes: Iterable[int]) -> list[int]:
        """Translates nodes to the file's numbering.

        Args:
            nodes: Nodes of the network, such as those of a path.

        Returns:
            Their numbers in the file, which start at 1.
        """
        count = self.nodes if self.distances is None else len(self.distances)
        return [int(node) % count + 1 for node in nodes]

    def ng_sets(self, size: int) -> list[list[int]]:
        """Makes ng-sets of the nearest customers. Ties go to the lower number.

        Args:
            size: The number of customers in a set.

        Returns:
            For each customer, itself and then its nearest customers; an empty set for each copy of the depot.

        Raises:
            ValueError: If the size is under 1, or this is not a .sppcc file.
        """
        if self.distances is None:
            raise ValueError("ng sets need the distances of a .sppcc file")
        if size < 1:
            raise ValueError(f"the size of the ng sets must be at least 1, not {size}")
        between = self.distances[1:, 1:].copy()
        np.fill_diagonal(between, -np.inf)
        nearest = np.argsort(between, axis=1, kind="stable")[:, :size] + 1
        return [[], *nearest.tolist(), []]


def read(path: str | os.PathLike[str]) -> Instance:
    """Reads a file of either format, whatever its name.

    Args:
        path: An rcsp or .sppcc file.

    Returns:
        Its problem.

    Raises:
        ValueError: If it cannot be read. The message names the file, the line and the cause.
    """
    text = Text(path)
    if text.words[0].upper() in _KEYWORDS:
        return _read_sppcc(text)
    if np.isnan(to_number(text.words[0])):
        expected = "the number of nodes of an rcsp file nor a keyword of a .sppcc file"
        raise text.error(0, f"{text.quote(0)} is neither {expected}")
    return _read_rcsp(text)


def _read_rcsp(text: Text) -> Instance:
    nodes, arcs, resources = text.count(0, "nodes", 2), text.count(1, "arcs", 0), text.count(2, "resources", 0)
    first_node = 3 + 2 * resources
    first_arc = first_node + nodes * resources
    values = text.numbers(0, len(text.words))
    needs = f"the header (nodes {nodes}, arcs {arcs}, resources {resources})"
    _check_length(text, 0, len(values), first_arc + arcs * (3 + resources), needs)
    if not resources and nodes > 2 * arcs + 10**6:  # Without resources, the file's length does not bound them.
        raise text.error(0, f"{nodes} nodes are too many for {arcs} arcs")
    lower, upper = values[3:first_node].reshape(2, resources)
    text.require(lower < np.inf, 3, "cannot be a lower limit")
    text.require(upper > -np.inf, 3 + resources, "cannot be an upper limit")
    text.require(np.isfinite(values[first_node:]), first_node, "is not a finite number")
    at_node = values[first_node:first_arc].reshape(nodes, resources)
    rows = values[first_arc:].reshape(arcs, 3 + resources)
    tails, heads = _node_columns(text, first_arc, rows, 2, nodes)
    return Instance(nodes, tails, heads, rows[:, 2].copy(), rows[:, 3:] + at_node[heads], at_node[0], lower, upper)


def _read_sppcc(text: Text) -> Instance:
    sections = _sections(text)
    _check_keywords(text, sections)
    _section(text, sections, "DIMENSION", 1)
    nodes = text.count(sections["DIMENSION"][0], "nodes", 1)
    distances = _section(text, sections, "EDGE_WEIGHT_SECTION", nodes * nodes).reshape(nodes, nodes)
    weights = _section(text, sections, "NODE_WEIGHT_SECTION", nodes)
    capacity = _section(text, sections, "CAPACITY", 1)
    demands = _demands(text, sections, nodes)
    tails, heads = np.array(np.nonzero(~np.eye(nodes, dtype=np.bool_)), np.int32)
    return Instance(
        nodes=nodes + 1,
        tails=tails,
        heads=np.where(heads == 0, np.int32(nodes), heads),
        costs=distances[tails, heads] + weights[heads],
        consumption=np.where(heads == 0, 0.0, demands[heads])[:, None],
        initial=demands[:1],
        total_lower=np.array([-np.inf]),
        total_upper=capacity,
        elementary=True,
        distances=distances,
    )


def _sections(text: Text) -> _Sections:
    starts = _keyword_positions(text)
    sections: _Sections = {}
    for start, stop in zip(starts, [*starts[1:], len(text.words)], strict=True):
        keyword = text.words[start].upper()
        if "EOF" in sections or (keyword == "EOF" and stop > start + 1):
            raise text.error(start if "EOF" in sections else start + 1, "there is more text after EOF")
        if keyword in sections and keyword not in _REMARKS:
            raise text.error(start, f"{keyword} appears twice")
        sections[keyword] = start + 1, stop
    return sections


def _keyword_positions(text: Text) -> list[int]:
    """Where the keywords are. A name or a comment is free text up to the end of its line."""
    positions = []
    for start, stop in text.lines():
        for position in (p for p in range(start, stop) if text.words[p][0].isalpha()):
            word = text.words[position].upper()
            if word in _KEYWORDS:
                positions.append(position)
            elif position == start and word.replace("_", "").isalpha() and "_" in word and word not in _FIXED.values():
                raise text.error(position, f"{text.quote(position)} is not a keyword of a .sppcc file")
            if word in _REMARKS:
                break
    return positions


def _check_keywords(text: Text, sections: _Sections) -> None:
    for keyword, wanted in _FIXED.items():
        if keyword in sections:
            start, stop = sections[keyword]
            if stop == start or text.words[start].upper() != wanted:
                raise text.error(min(start, stop - 1), f"{keyword} must be {wanted}")
            if stop > start + 1:
                raise text.error(start + 1, f"{text.quote(start + 1)} is not a keyword of a .sppcc file")
    if missing := [keyword for keyword in _REQUIRED if keyword not in sections]:
        raise text.error(len(text.words), f"the file ends without {', '.join(missing)}")


def _section(text: Text, sections: _Sections, keyword: str, length: int) -> NDArray[np.float64]:
    start, stop = sections[keyword]
    values = text.numbers(start, stop)
    text.require(np.isfinite(values), start, "is not a finite number")
    _check_length(text, start, len(values), length, keyword)
    return values


def _demands(text: Text, sections: _Sections, nodes: int) -> NDArray[np.float64]:
    """The demands in the order of the nodes, from rows `node demand` in any order."""
    start = sections["DEMAND_SECTION"][0]
    rows = _section(text, sections, "DEMAND_SECTION", 2 * nodes).reshape(nodes, 2)
    (owners,) = _node_columns(text, start, rows, 1, nodes)
    first = np.unique(owners, return_index=True)[1]
    if len(first) < nodes:
        row = int(np.setdiff1d(np.arange(nodes), first)[0])
        raise text.error(start + 2 * row, f"node {owners[row] + 1} has two demands")
    return rows[first, 1]


def _check_length(text: Text, start: int, found: int, length: int, what: str) -> None:
    if found != length:
        amount = "too few" if found < length else "too many"
        raise text.error(start + min(found - 1, length), f"{amount} numbers: {what} needs {length}, found {found}")


def _node_columns(text: Text, start: int, rows: NDArray[np.float64], columns: int, nodes: int) -> NDArray[np.int32]:
    """The first columns of a table, which hold node numbers, counted from 0 and with a row for each column."""
    known = (rows >= 1) & (rows <= nodes) & (rows == np.floor(rows))
    known[:, columns:] = True
    text.require(known, start, f"is not a node: they are numbered from 1 to {nodes}")
    return np.ascontiguousarray(rows[:, :columns].T - 1, np.int32)

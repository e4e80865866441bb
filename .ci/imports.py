"""Checks the imports of src/: they point down the layers, form no cycle, and use no other package's private name."""

import ast
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

LAYERS = ["jit", "library", "shared", "engine", "application", "interface", "cli"]
LAYER_OF = {
    **dict.fromkeys(["cli", "__main__"], "cli"),
    **dict.fromkeys(["api", "comparison"], "interface"),
    **dict.fromkeys(["core", "errors", "io", "kernels", "parallel", "reporting", "settings"], "shared"),
    "engine": "engine",
}


def part_of(module: str) -> tuple[str, str]:
    """The layer of one of our modules, and its part of that layer. Any other package of colgen is an application."""
    top, second, *_ = [*module.split("."), ""]
    if top != "colgen":
        return "jit" if top == "cachedjit" else "library", top
    layer = LAYER_OF.get(second, "application") if second else "interface"
    return layer, second if layer == "application" else ""


def package_of(module: str) -> list[str]:
    """A library, or one of the packages directly under colgen."""
    return module.split(".")[: 2 if module.startswith("colgen.") else 1]


def is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("__")


def imported(tree: ast.AST, package: str) -> Iterator[tuple[int, str]]:
    """Each name in full, also from inside a function or under TYPE_CHECKING."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{base}.{alias.name}") for alias in node.names)


def private_attributes(tree: ast.AST) -> tuple[set[str], list[ast.Attribute]]:
    """Those that a module defines, and those that it reads of another object than `self`."""
    nodes = list(ast.walk(tree))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)]
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    defined |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    defined |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    return defined, [node for node in attributes if ast.unparse(node.value) not in ("self", "super()")]


def violations(source: Path) -> Iterator[str]:
    files = {
        ".".join(file.relative_to(source).with_suffix("").parts).removesuffix(".__init__"): file
        for file in sorted(source.rglob("*.py"))
    }
    trees = {module: ast.parse(file.read_bytes()) for module, file in files.items()}
    attributes = {module: private_attributes(tree) for module, tree in trees.items()}
    graph: dict[str, set[str]] = {module: set() for module in files}
    for module, file in files.items():
        own = part_of(module)
        for line, name in imported(trees[module], ".".join(file.relative_to(source).parts[:-1])):
            if (target := name if name in files else name.rpartition(".")[0]) not in files:
                continue
            graph[module] |= {target} - {module}
            if (other := part_of(target)) != own and LAYERS.index(other[0]) >= LAYERS.index(own[0]):
                yield f"{file}:{line}: {own[0]} code must not import {name}"
            elif package_of(target) != package_of(module) and any(map(is_private, name.split("."))):
                yield f"{file}:{line}: {name} is private to its package"
        for node in attributes[module][1]:
            owners = [package_of(other) for other, (defined, _) in attributes.items() if node.attr in defined]
            if owners and package_of(module) not in owners:
                yield f"{file}:{node.lineno}: {node.attr} is private to {'.'.join(owners[0])}"
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield f"an import cycle: {' -> '.join(reversed(error.args[1]))}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).parent.parent / "src")) or 0)

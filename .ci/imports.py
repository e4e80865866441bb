"""Imports point one way: cli -> interface -> applications -> contract -> engine -> shared -> libraries."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

MAY_IMPORT = {
    "cli": {"interface", "application", "contract", "engine", "shared", "library"},
    "interface": {"application", "contract", "engine", "shared", "library"},
    "application": {"contract", "engine", "shared", "library"},
    "contract": {"engine", "shared", "library"},
    "engine": {"shared", "library"},
    "shared": {"library"},
    "library": set(),
    "jit": set(),
}


def part_of(module: str, source: Path) -> tuple[str, str] | None:
    """The layer of one of our modules, and its part of that layer. A part may import itself."""
    top, second, *_ = [*module.split("."), ""]
    if top == "cachedjit":
        return "jit", ""
    if top in ("spprc", "dca"):
        return "library", top
    if top != "colgen":
        return None
    if second in ("cli", "__main__"):
        return "cli", ""
    if second in ("batch", "comparison", "inputs", "registry", "seeds"):
        return "interface", ""
    if second in ("application", "results"):
        return "contract", ""
    if second == "engine":
        return "engine", ""
    if second in ("executors", "tables"):
        return "shared", ""
    if second and (source / top / second).is_dir():
        return "application", second
    if second not in ("api", "__init__") and (source / top / f"{second}.py").is_file():
        return "shared", ""
    return "interface", ""


def imports(file: Path, package: str) -> Iterator[tuple[int, str]]:
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{base}.{alias.name}") for alias in node.names)


def violations(source: Path) -> Iterator[str]:
    for file in sorted(source.rglob("*.py")):
        names = file.relative_to(source).with_suffix("").parts
        own = part_of(".".join(names), source)
        for line, module in imports(file, ".".join(names[:-1])):
            other = part_of(module, source)
            if own and other and other != own and other[0] not in MAY_IMPORT[own[0]] | {"jit"}:
                yield f"{file}:{line}: {own[0]} code must not import {module}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).parent.parent / "src")) or 0)

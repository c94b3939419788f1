"""What a notebook's cell assigns and reads, found without running it."""

from __future__ import annotations

import ast
import re
from typing import Any


def _tree(source: str) -> ast.Module:
    try:
        return ast.parse(re.sub(r"(?m)^(\s*)[%!][A-Za-z%].*", r"\1pass", source))  # without IPython's own lines
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _names(node: ast.AST, use: type[ast.expr_context]) -> list[str]:
    """Return the variables that are read or assigned, leaving out what a function or comprehension keeps to itself."""
    if isinstance(node, ast.Name):
        return [node.id] * isinstance(node.ctx, use)
    if use is ast.Store and isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Lambda | ast.comprehension):
        return []
    return [name for child in ast.iter_child_nodes(node) for name in _names(child, use)]


def assigned_names(source: str) -> list[str]:
    """Return the variables that a cell assigns, in any way."""
    return list(dict.fromkeys(_names(_tree(source), ast.Store)))


def read_names(source: str) -> set[str]:
    """Return the variables that a cell reads."""
    return set(_names(_tree(source), ast.Load))


def _statements(source: str) -> tuple[dict[str, Any], dict[str, set[str]]]:
    values: dict[str, Any] = {}
    inputs: dict[str, set[str]] = {}
    for node in _tree(source).body:
        names = _names(node, ast.Store)
        targets = (
            node.targets if isinstance(node, ast.Assign) else [node.target] if isinstance(node, ast.AnnAssign) else []
        )
        try:
            if not targets or not all(isinstance(target, ast.Name) for target in targets):
                raise ValueError
            values |= dict.fromkeys(names, ast.literal_eval(node.value))  # type: ignore[attr-defined]
            inputs = {name: used for name, used in inputs.items() if name not in names}
        except (ValueError, TypeError):
            values |= dict.fromkeys(names)
            inputs |= dict.fromkeys(names, set(_names(node, ast.Load)))
    return values, inputs


def assignments(source: str) -> dict[str, Any]:
    """Return the names that a cell assigns, with the value if it is a literal and None if not."""
    return _statements(source)[0]


def formulas(source: str) -> dict[str, set[str]]:
    """Return the names that a cell computes, each with the variables that go into it."""
    return _statements(source)[1]

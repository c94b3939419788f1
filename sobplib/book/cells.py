"""The names and the plain values in a notebook's cell.

`papermill.inspect_notebook` cannot serve here. It drops a line with a second equals sign, as in ``n0 = 500  # N=500``.
"""

import ast
import re
from contextlib import suppress
from typing import Any


def _tree(source: str) -> ast.Module:
    try:
        return ast.parse(re.sub(r"(?m)^(\s*)[%!][A-Za-z%].*", r"\1pass", source))  # without IPython's own lines
    except SyntaxError:
        return ast.parse("")


def names(source: str, use: type[ast.expr_context]) -> list[str]:
    """Return the variables that a cell assigns (``ast.Store``) or reads (``ast.Load``)."""
    return [node.id for node in ast.walk(_tree(source)) if isinstance(node, ast.Name) and isinstance(node.ctx, use)]


def literals(source: str) -> dict[str, Any]:
    """Return the variables to which a cell gives a plain value, as in ``n0 = 500``."""
    values = {}
    for statement in _tree(source).body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                with suppress(ValueError, TypeError):
                    values[name] = ast.literal_eval(value)
    return values

"""The shape of the package: its imports, its public names, and what a wheel carries."""

import ast
import graphlib
import re
import subprocess
import sys
import zipfile
from importlib.util import resolve_name
from pathlib import Path

import pytest
import yaml

import sobplib
from sobplib.io.results import COLUMN_UNITS
from sobplib.parameters import NAMES, SCHEMA, default_text

ROOT = Path(__file__).parents[1]


def imports():
    """Return the package's own modules that each of them imports."""
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in ROOT.glob("sobplib/**/*.py")}
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                graph[name] |= {base, *(f"{base}.{alias.name}" for alias in node.names)} & set(paths)
    return graph


# A module may import only from its own row and the rows below.
LAYERS = [
    "__main__ cli chapter plots",
    "comparing",
    "sweeps",
    "publishing",
    "engine",
    "store",
    "inputs",
    "physics.fits",
    "physics.response",
    "physics.collisions",
    "physics.orbits",
    "physics.pairs",
    "physics",
    "errors machine __init__",
]


def layer(name):
    return next(i for i, row in enumerate(LAYERS) for part in row.split() if f"{name}.".startswith(f"sobplib.{part}."))


def test_imports_point_down_the_layers():
    graph = imports()
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle
    assert [(name, other) for name, used in graph.items() for other in used if layer(other) < layer(name)] == []


def test_what_lies_above_the_symmetry_imports_no_basis():
    graph = imports()

    def reached(name):
        return {name}.union(*map(reached, graph[name]))

    above = [name for name in graph if re.search(r"physics\.(collisions|orbits|terms|poles|fields|trap|waves)", name)]
    assert len(above) > 5
    assert [name for name in above if "sobplib.basis.bases" in reached(name)] == []


def test_no_module_imports_a_private_name():
    for path in ROOT.glob("sobplib/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not [alias.name for alias in node.names if re.match("_[^_]", alias.name)], path


def test_the_tests_mirror_the_package():
    def folders(top):
        return {path.parent.relative_to(ROOT / top) for path in (ROOT / top).rglob("*.py") if "_book" not in path.parts}

    assert folders("tests") == folders("sobplib")


def test_chapters_use_only_the_public_interface():
    for path in ROOT.glob("notebooks/*.py"):
        source = path.read_text(encoding="utf-8")
        assert set(re.findall(r"\bsobplib\.(\w+)", source)) <= {*sobplib.__all__, "chapter"}, path
        assert not re.search(r"\w\._[a-z]", source), path


def test_everything_public_is_in_the_manual():
    api, vocabulary = ((ROOT / "book" / page).read_text(encoding="utf-8") for page in ("api.md", "parameters.md"))
    assert [
        name for name in sobplib.__all__ if not getattr(sobplib, name).__doc__ or f"sobplib.{name}" not in api
    ] == []
    assert [name for name in (*NAMES, *COLUMN_UNITS) if f"`{name}`" not in vocabulary] == []


def test_the_manuals_table_is_the_schema():
    page = (ROOT / "book" / "parameters.md").read_text(encoding="utf-8").partition("## Modes by name")[0]
    rows = [
        [cell.strip() for cell in line.replace("`", "").split("|")[1:-1]] for line in re.findall(r"(?m)^\| `.*", page)
    ]
    declared = [
        [
            name,
            *[default_text(name).replace("None", "none")] * (name in NAMES),
            entry.unit,
            entry.kind.allowed,
            entry.description,
        ]
        for name, entry in SCHEMA.items()
    ]
    assert sorted(rows) == sorted(declared)


def test_the_manual_gives_the_longest_list():
    page = (ROOT / "book" / "parameters.md").read_text(encoding="utf-8")
    most = int(re.search(r"A list holds up to ([\d,]+) values", page)[1].replace(",", ""))
    assert len(sobplib.Parameters(temperature_nk=range(most)).temperature_nk) == most
    with pytest.raises(sobplib.InputError, match=f"{most} values"):
        sobplib.Parameters(temperature_nk=range(most + 1))


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == sobplib.__version__


def test_the_wheel_carries_the_chapters(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    sources = [*ROOT.glob("notebooks/*.py"), *ROOT.glob("book/**/*.*"), *ROOT.glob("_*.yml")]
    assert (tmp_path / "sobplib" / "py.typed").exists()
    carried = tmp_path / "sobplib" / "_book"
    assert {path.relative_to(carried) for path in carried.rglob("*.*")} == {path.relative_to(ROOT) for path in sources}
    script = "import sobplib.cli as cli; print(cli.__file__); cli.main(['notebooks', 'class'])"
    assert str(tmp_path) in subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert len(list(tmp_path.glob("class/*.ipynb"))) == len(list(ROOT.glob("notebooks/*.py")))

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
PACKAGE = ROOT / "sobplib"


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


def sources():
    return {path.relative_to(PACKAGE).as_posix(): path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}


# In the order of the calculation. A module imports only from its own row and from those before it.
LAYERS = [
    "errors __init__",
    "numerics",
    "trap",
    "basis",
    "bogoliubov",
    "equilibrium",
    "self_energy.collisions self_energy.orbits self_energy.landau_beliaev self_energy",
    "response",
    "uniform",
    "io",
    "calculation",
    "book",
    "sweeps",
    "experiment",
    "__main__ cli chapter plots",
]
SCHEMA_MODULES = {"sobplib.parameters", "sobplib.kinds"}  # which any folder may use


def layer(name):
    return next(i for i, row in enumerate(LAYERS) for part in row.split() if f"{name}.".startswith(f"sobplib.{part}."))


def test_imports_follow_the_calculation():
    graph = imports()
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle
    pairs = [(name, other) for name in graph.keys() - SCHEMA_MODULES for other in graph[name] - SCHEMA_MODULES]
    assert len(pairs) > 300
    assert [(name, other) for name, other in pairs if layer(other) > layer(name)] == []
    assert max(layer(other) for name in SCHEMA_MODULES for other in graph[name] - SCHEMA_MODULES) <= LAYERS.index(
        "basis"
    )


def test_only_the_basis_knows_the_symmetries():
    kinds = {"Axial", "Cartesian", "Basis", "Grid", "CartesianBasis", "CartesianGrid", "Rings", "Rays", "Parities"}
    named = {
        (name, node.id)
        for name, source in sources().items()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Name) and node.id in kinds and not name.startswith("basis/")
    }
    assert named == {("bogoliubov/condensate.py", "Axial")}  # solve_condensate is for a trap with an axis


def borrowed_names(source):
    """Return the names with an underscore that some code uses and does not define."""
    used, defined = set(), {"_replace", "_asdict", "_fields", "_exit"}  # these are public in Python's library
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(attr=name, ctx=ast.Load()) | ast.alias(name=name) | ast.keyword(arg=str(name)):
                used.add(name)
            case ast.Attribute(attr=name) | ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                defined.add(name)
    return {name for name in used - defined if re.match("_[^_]", name)}


def test_no_file_uses_another_files_private_name():
    assert borrowed_names("from a import _b; self._c = x._d + self._c; f(_e=1)") == {"_b", "_d", "_e"}
    assert {name: found for name, source in sources().items() if (found := borrowed_names(source))} == {}


def equations(page):
    (path,) = *ROOT.glob(f"notebooks/{page}.py"), *ROOT.glob(f"book/{page}.md")
    return re.findall(r"\\tag\{(\d+)\}", path.read_text(encoding="utf-8"))


def test_every_cited_equation_exists():
    text = " ".join(" ".join(sources().values()).replace("#", "").split())
    citations = re.findall(r"[Ee]quations? (\(\d+\)(?:(?:,| and| to) \(\d+\))*)(?: of `(\w+)`)?", text)
    assert len(citations) > 40
    for numbers, page in citations:
        assert page, f"equation {numbers} is cited without its page"
        assert set(re.findall(r"\d+", numbers)) <= set(equations(page)), (numbers, page)


@pytest.mark.parametrize("path", [*ROOT.glob("notebooks/*.py"), *ROOT.glob("book/*.md")], ids=lambda path: path.stem)
def test_a_chapter_names_the_modules_that_compute_it(path):
    modules = re.findall(r"`sobplib/([\w/.]+)`", path.read_text(encoding="utf-8"))
    assert [module for module in modules if not (PACKAGE / module).exists()] == []
    assert modules or path.suffix == ".md"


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

"""The chapters as notebooks under papermill. The book executes them all, so these runs are at other parameters."""

import itertools
import re
import warnings
from types import SimpleNamespace

import papermill
import pytest
from PIL import Image, ImageSequence

import sobplib
from sobplib import plots
from sobplib.book.cells import literals
from sobplib.book.notebooks import CHAPTERS, parameters_cell, read_notebook
from sobplib.chapter import Chapter
from sobplib.parameters import NAMES, TIMING, UNTRAPPED, Parameters


@pytest.fixture
def execute():
    def run(name, **parameters):
        parameters = {"resolution": "draft"} | parameters
        notebook = papermill.execute_notebook(read_notebook(CHAPTERS[name]), None, parameters, progress_bar=False)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
        return "\n".join(output.get("text") or output.data["text/plain"] for output in outputs)

    return run


@pytest.fixture
def set_up(monkeypatch):
    """Run cells as a kernel would, and then the set-up of a chapter. The text {} stands for its parameters cell."""

    def run(name, *cells):
        cells = [cell.replace("{}", parameters_cell(read_notebook(CHAPTERS[name]))) for cell in cells]
        namespace = {"In": cells}
        for cell in cells:
            exec(cell, namespace)
        monkeypatch.setattr("sobplib.chapter.ipython_shell", lambda: SimpleNamespace(user_ns=namespace))
        return Chapter(name, namespace)

    return run


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_parameters_and_exercises(name):
    notebook = read_notebook(CHAPTERS[name])
    declared = literals(parameters_cell(notebook))
    assert {"density_per_um3" if name == "uniform_gas" else "n0", "resolution", "output_dir"} <= set(declared)
    assert name != "own_trap" or set(NAMES) - set(UNTRAPPED) <= set(declared)
    defaults = Parameters(**{key: value for key, value in declared.items() if key in NAMES})
    assert (
        name == "probe" or defaults.is_uniform or defaults.replace(method=None) == Parameters(theory=declared["theory"])
    )
    assert declared["theory"] == ("full" if name.startswith(("own_", "box")) else "paper")
    assert [declared.get(key) for key in TIMING] == [None] * 3  # a value here would defeat the default for a slow mode
    assert sum("hide-cell" in cell.metadata.get("tags", ()) for cell in notebook.cells) in (2, 3)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_is_laid_out_to_teach(name):
    cells = read_notebook(CHAPTERS[name]).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    headings = re.findall(r"(?m)^## (.*)", prose)
    assert headings[-4:] == ["Exercises", "What we learnt", "Further reading", "Check"]
    assert cells[0].source.split("\n\n")[-1].startswith("**On a first reading")
    for section in re.split(r"(?m)^## ", prose):
        assert len(re.findall(r"[Ff]or\sJILA", section)) <= 1, section[:40]
    numbers = [int(number) for number in re.findall(r"\\tag\{(\d+)\}", prose)]
    assert numbers == list(range(1, len(numbers) + 1))
    for before, cell in itertools.pairwise(cells):
        if "hide-cell" in cell.metadata.get("tags", ()):
            assert re.fullmatch(r"<details.*Show the solution.{80,}</details>", before.source, re.DOTALL)
        if cell.cell_type == "code":
            assert [line for line in cell.source.splitlines() if len(line) > 88] == []


@pytest.mark.full
def test_other_parameters_change_the_output_and_void_the_claims(execute, tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("temperature;energy;damping\n50;1,5;0,02\n")
    settings = {"n0": "3e3", "reduced_temperature": "[0, 0.5]", "measurements": str(points)}
    settings["columns"] = "temperature=temperature_nk, energy=energy_omega_r, damping=damping_omega_r"
    text = execute("energies", output_dir=str(tmp_path / "saved"), **settings)
    assert "3000 Rb87 atoms" in text
    assert "does not apply" in text
    saved = {path.name for path in (tmp_path / "saved").iterdir()}
    assert {"energies_figure_6.png", "energies_claims.csv", "energies_m0.h5"} <= saved


@pytest.mark.full
def test_own_trap_takes_what_an_experimenter_knows(execute):
    cigar = {"nu_r_hz": 200, "nu_z_hz": 25, "atoms": 3e5, "mode": "axial_breathing", "temperature_nk": 200}
    text = " ".join(execute("own_trap", method="orbits", **cigar).split())
    for expected in (
        "300000 Rb87 atoms in all",
        "the method is orbits",
        "no single process to list, since the cloud collides",
    ):
        assert expected in text


def own_trap_cheaply(execute, folder, **gas):
    """Return what own_trap says, and the results that it saves."""
    text = execute("own_trap", theory="paper", e_cut=10, e_margin=4, output_dir=str(folder), **gas)
    return " ".join(text.split()), sobplib.load(folder / "own_trap_results.h5").to_frame()


def test_own_trap_summarises_the_fit_and_reads_its_own_sample_file(execute, tmp_path):
    prose = "\n".join(cell.source for cell in read_notebook(CHAPTERS["own_trap"]).cells)
    (tmp_path / "sample.csv").write_text(re.search(r"```text\n(.*?)```", prose, re.DOTALL)[1])
    gas = {"n0": 500, "temperature_nk": "20,21", "measurements": str(tmp_path / "sample.csv")}
    text, rows = own_trap_cheaply(execute, tmp_path, **gas)
    hot = rows.iloc[-1]
    assert f"the fit to R gives {hot.frequency_fit_r_hz:.2f} ± {hot.frequency_fit_r_error_hz:.2f} Hz" in text
    assert f"damping rate of {hot.damping_fit_r_per_s:z.2f} ± {hot.damping_fit_r_error_per_s:.2f}/s" in text
    assert re.search(r"From 20 to 21 nK the fitted frequency changes by \S+ ± \S+ Hz, which cannot be told from", text)
    assert "read as the columns damping_error, damping_per_s, energy_error, frequency_hz, temperature_nk." in text


@pytest.mark.full
def test_own_trap_tells_a_shrinking_condensate_from_the_clouds_shift(execute, tmp_path):
    text, rows = own_trap_cheaply(execute, tmp_path, atoms=1000, reduced_temperature="0,0.7")
    change = rows.iloc[1] - rows.iloc[0]
    shrinking, error = 129 * change.epsilon, rows.frequency_fit_r_error_hz.sum()
    assert f"frequency changes by {change.frequency_fit_r_hz:+.2f} ± {error:.2f} Hz, which is a rise" in text
    assert f"that alone changes the frequency by {shrinking:+.2f} Hz" in text
    assert f"The cloud adds {change.frequency_fit_r_hz - shrinking:+.2f} ± {error:.2f} Hz, which is a fall" in text


@pytest.mark.full
def test_own_trap_shows_no_empty_table_at_zero_temperature(execute, tmp_path):
    text, _ = own_trap_cheaply(execute, tmp_path, n0=500, temperature_nk=0)
    assert "Empty DataFrame" not in text
    assert "No damping rate exceeds its error" in text


@pytest.mark.full
def test_own_trap_counts_the_points_that_it_does_not_draw(execute, tmp_path):
    rows = "0.5,180,quadrupole\n1.1,250,quadrupole\n0.5,240,radial_breathing\n,186,quadrupole"
    (tmp_path / "points.csv").write_text(f"T/Tc,frequency_hz,mode\n{rows}")
    gas = {"chemical_potential_nk": 30, "condensate_fraction": "0.9,0.5", "e_cut": 6}
    text = " ".join(execute("own_trap", measurements=str(tmp_path / "points.csv"), **gas).split())
    assert "3 of your 4 rows are not drawn: 1 of another mode; 1 at T/Tc of 1 or more" in text
    assert "1 without a temperature" in text


@pytest.mark.full
def test_geometry_takes_a_single_aspect_ratio(execute):
    text = execute("geometry", aspect_ratios=2, n0=500, e_cut=8)
    assert "does not apply" in text
    assert not re.search(r"\b1 traps|\bnan\b", text)


@pytest.mark.full
def test_own_data_takes_the_readers_table(execute, tmp_path):
    (tmp_path / "points.csv").write_text("T (nK);f (Hz);f error;n0\n20;150,5;1;500\n40;149;1;500\n")
    gas = {
        "theory": "paper",
        "nu_r_hz": 100,
        "nu_z_hz": 250,
        "mode": "quadrupole",
        "e_cut": 6,
        "calibrate": "temperature",
    }
    text = execute("own_data", measurements=str(tmp_path / "points.csv"), output_dir=str(tmp_path / "out"), **gas)
    assert "mode quadrupole of Rb87 in 100 by 250 Hz" in " ".join(text.split())
    assert (tmp_path / "out" / "comparison" / "comparison.pdf").exists()
    assert "cannot fix the factor on temperature" in text
    assert "The highest temperature" not in text


@pytest.mark.full
def test_own_trap_and_own_data_take_three_frequencies(execute, tmp_path):
    (tmp_path / "points.csv").write_text("T (nK),f (Hz),f error,mode\n30,210,2,scissors_xy\n30,99,2,dipole_x\n")
    gas = {
        "theory": "paper",
        "nu_x_hz": 100,
        "nu_y_hz": 140,
        "nu_z_hz": 330,
        "n0": 300,
        "method": "hybrid",
        "e_cut": 6,
        "e_margin": 6,
    }
    gas |= {"measurements": str(tmp_path / "points.csv"), "output_dir": str(tmp_path), "gamma": 0.1}
    own_trap = " ".join(execute("own_trap", mode="scissors_xy", temperature_nk=30, **gas).split())
    assert "You have mode 1,1,0,1" in own_trap
    assert "1 of your 2 rows is not drawn: 1 of another mode" in own_trap
    own_data = " ".join(execute("own_data", **gas).split())
    assert "mode dipole_x of Rb87 in 100 by 140 by 330 Hz" in own_data
    for name, text in [("own_trap", own_trap), ("own_data", own_data)]:
        assert re.search(r"0,0,1,1 dipole_z (axial_dipole )?330.00", text)
        assert (tmp_path / f"{name}_mode.png").exists()


@pytest.mark.full
@pytest.mark.parametrize(
    "gas",
    [
        {
            "species": "Rb87",
            "a_bohr": 100.4,
            "box_radius_um": 16,
            "box_length_um": 26,
            "atoms": 1e5,
            "temperature_nk": "10,25,40",
        },
        {"density_per_um3": 2.4, "wavelength_um": 100, "a_bohr": 740, "temperature_nk": "0,124", "mode": "first_sound"},
        {"theory": "paper", "temperature_nk": 0},
    ],
)
def test_box_takes_the_readers_own(execute, tmp_path, gas):
    assert "does not apply" in execute("box", output_dir=str(tmp_path), **gas)
    saved = sobplib.load(tmp_path / "box_results.h5").parameters
    assert saved == saved.replace(**gas)


@pytest.mark.full
def test_own_data_takes_a_box(execute, tmp_path):
    (tmp_path / "points.csv").write_text("T (nK),f (Hz),f error\n10,8.6,0.1\n25,8.4,0.1\n")
    text = execute("own_data", measurements=str(tmp_path / "points.csv"), box_radius_um=16, box_length_um=26, n0=8e4)
    assert "mode sound of Rb87 in a box of radius 16 um" in " ".join(text.split())


def test_a_value_of_the_users_replaces_a_chapters_default_for_the_same_thing(set_up):
    asked = set_up("box", "{}", "# Parameters\ndensity_per_um3 = 5\nwavelength_um = 50").parameters
    assert (asked.box_radius_um, asked.n0, asked.density_per_um3) == (None, None, 5)


def test_a_chapter_that_reads_n0_takes_a_chemical_potential_and_fractions(set_up):
    injected = "# Parameters\nchemical_potential_nk = 30\ncondensate_fraction = 0.8\ne_cut = 6"
    calculation = set_up("thermal_cloud", "{}", injected).calculation
    assert calculation.condensate.lambda_0 * calculation.units.energy_nk == pytest.approx(30, rel=1e-4)
    assert calculation.parameters.n0 / calculation.clouds()[0].atoms == pytest.approx(0.8, rel=1e-4)


@pytest.mark.parametrize(
    "slip", [{"method": "hybird"}, {"theory": "papr"}, {"collisions": "flase"}, {"nu_r_hz": 110, "nu_x_hz": 100}]
)
def test_a_slip_in_a_users_notebook_does_not_pass_for_a_variable_of_its_own(slip):
    with pytest.raises(sobplib.InputError, match=next(iter(slip))):
        Chapter("mine", slip)


@pytest.mark.parametrize("form", ["{}\n%s", "# Parameters\n%s"], ids=["typed", "from papermill"])
@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("nu_r = 150", "did you mean nu_r_hz"),
        ("n_0 = 3000", "did you mean n0"),
        ("nu_x_hz = 90\nnu_y_hz = 150", "run own_trap"),
        ("box_radius_um = 9", "run the chapter box"),
        ("n0 = -1", "n0 must be"),
        ("seed = -1", "seed must be"),
        ("n0 = 500\nchemical_potential_nk = 30", "not both"),
    ],
)
def test_bad_input_is_refused(set_up, form, bad, message):
    with pytest.raises(sobplib.InputError, match=message):
        set_up("theory", "{}", form % bad)


def test_a_misspelt_name_fails_the_notebook(execute):
    with pytest.raises(papermill.PapermillExecutionError, match="did you mean nu_r_hz"):
        execute("theory", nu_r=150)


def test_a_slip_that_was_mended_is_forgotten_and_so_are_later_cells(set_up):
    chapter = set_up("condensate", "{}\nnu_r = 150", "{}\nnu_r_hz = 150", "nu_z = 1\nmode = 'a plot'")
    assert chapter.parameters == sobplib.Parameters(theory="paper", nu_r_hz=150)


def test_a_false_claim_fails_only_at_the_papers_parameters(capsys):
    with pytest.raises(AssertionError, match="disagrees with: it rises"):
        Chapter("theory", {}).check([("it rises", "it falls", False)])
    Chapter("theory", {"n0": 3000}).check([("it rises", "it falls", False)])
    assert "does not apply" in capsys.readouterr().out


def test_a_helper_in_the_parameters_cell_runs_and_an_idle_value_is_named(set_up, capsys):
    set_up("condensate", "{}\nnu_z = 2\nnu_z_hz = nu_z * nu_r_hz\natoms = 900\ncolour = 'red'")
    said = " ".join(capsys.readouterr().out.split())
    assert "129 Hz by 258 Hz" in said
    assert "does not use atoms, colour, so" in said


@pytest.mark.parametrize("name", ["energies", "own_trap", "mine"])
def test_a_chapter_prints_every_warning(name, capsys):
    with warnings.catch_warnings(action="always", category=sobplib.AccuracyWarning):
        calculation = Chapter(name, {"theory": "paper", "e_cut": 6, "n0": 500}).calculation
        notes = sobplib.run(calculation, reduced_temperature=0.9, a_bohr=3000).notes
    printed = "".join(capsys.readouterr().out.split())
    assert "set collisions to true" in str(notes)
    assert [note for note in notes if "".join(note.split()) not in printed] == []


def test_no_page_filters_a_warning():
    pages = [*CHAPTERS.values(), *CHAPTERS["theory"].parents[1].glob("book/*.md")]
    assert [page.name for page in pages if re.search("import warnings|from warnings", page.read_text("utf-8"))] == []


def test_a_copy_of_a_chapter_that_names_no_theory_has_the_chapters_own():
    assert Chapter("energies", {"n0": 6000}).at_paper_parameters
    assert not Chapter("energies", {"theory": "full"}).at_paper_parameters


def test_the_users_warning_filter_wins():
    with warnings.catch_warnings(action="error", category=sobplib.AccuracyWarning):
        chapter = Chapter("mine", {"theory": "paper", "e_cut": 6, "n0": 500, "temperature_nk": 50, "gamma": 0.5})
        with pytest.raises(sobplib.AccuracyWarning):
            sobplib.run(chapter.calculation)


def test_a_slider_leaves_one_frame_for_print(monkeypatch):
    shown = []
    monkeypatch.setattr("sobplib.chapter.display", lambda bundle, raw: shown.append(bundle))
    Chapter("mine", {"e_cut": 6}).slider([(caption, plots.panels()[0]) for caption in "ab"], "slider", "t")
    assert shown[0]["image/png"] in shown[0]["text/html"]


def test_an_animation_has_each_frame_once_and_loops(tmp_path):
    chapter, (figure, ax) = Chapter("mine", {"e_cut": 6, "output_dir": str(tmp_path)}), plots.panels()
    dot, fractions = ax.plot([0, 1], [0, 1], "o")[0], []
    chapter.animate(figure, lambda x: (fractions.append(x), dot.set_data([x], [x])), "dot", "A dot climbs.", frames=4)
    assert fractions == [0, 0.25, 0.5, 0.75]
    with Image.open(tmp_path / "mine_dot.gif") as gif:
        assert gif.info["loop"] == 0
        assert len({frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(gif)}) == 4
    with pytest.raises(sobplib.InputError, match="at least 2 frames"):
        chapter.animate(figure, print, "dot", "A dot.", frames=1)


@pytest.mark.parametrize(
    "name", ["jila1996_frequency", "jila1997_damping", "mit1998_condensate", "mit1998_thermal_cloud", "mit1998_dipole"]
)
def test_published_measurements_carry_their_credit_and_load(name):
    chapter = Chapter("mine", {"e_cut": 6})
    credit = " ".join(line for line in chapter.published(name).read_text().splitlines() if line.startswith("#"))
    assert "Measured by" in credit
    assert "A model extracted" in credit
    with warnings.catch_warnings(action="ignore", category=sobplib.InputWarning):
        assert sobplib.read_measurements(chapter.published(name)).columns
    with pytest.raises(sobplib.InputError, match=f"it has .*{name}"):
        chapter.published("../" + name)

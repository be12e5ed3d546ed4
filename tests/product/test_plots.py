import pytest

from exact_scrm import LCP, GeneralSet, InputError, Polyhedron, formulate, plot, plot_bounds, relax
from tests.support import EXAMPLES, cli, cropped_cube

Figure = pytest.importorskip("matplotlib.figure").Figure


@pytest.fixture
def ax():
    axes = Figure().subplots()
    yield axes
    axes.figure.draw_without_rendering()


def outlines(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_a_run_shows_each_step_f_and_the_hull(ax):
    drawn = outlines(plot(relax(formulate(LCP([[1]], [0]), "implicit"), "n", 1), ["alpha", "x0"], ax=ax))
    assert drawn["$C_{1}$"] == [[0, 0], [1, 0], [0.5, 0.25], [0, 0.25], [0, 0]]
    assert drawn["$F$"] == drawn["hull"] == [[0, 0], [1, 0], [0, 0]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("alpha", "x0")


def test_the_bound_against_the_step(ax):
    run = relax(formulate(LCP([[1]], [0]), "implicit"), "n", 3)
    assert [y for _, y in outlines(plot_bounds(run, [0, 1], ax=ax))["bound"]] == [1 / 2, 1 / 4, 1 / 6, 1 / 8]


def test_points_and_empty_sets(ax):
    run = relax(cropped_cube(2), "n")
    drawn = outlines(plot(run, ax=ax))
    assert (drawn["$C_{1}$"][0], drawn["$C_{2}$ (empty)"]) == ([0.5, 0.5], [])
    assert "empty" in outlines(plot_bounds(run, ax=ax))


def test_one_variable_unbounded_sets_and_odd_names(ax):
    assert outlines(plot(relax(GeneralSet([[1, -2]], binary=[0]), "n0"), ax=ax))["$C_{0}$"][1] == [0.5, 0]
    plot(Polyhedron(inequalities=[[0, 1, 0]], variables=["$\\frac{$", "y"]), ax=ax)
    assert len(ax.lines[-1].get_xydata()) == 5
    with pytest.raises(InputError, match="two different"):
        plot(Polyhedron(vertices=[[0, 0]]), [0, 0], ax=ax)


def test_the_command(tmp_path):
    cli("relax", EXAMPLES / "five_cycle.json", "--operator", "n", "--plot", tmp_path / "a.PNG")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")

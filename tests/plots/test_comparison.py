import dataclasses

import pytest
from scipy import stats

from bargegym import Evaluation, InputError
from bargegym.evaluation.actual import Actual
from bargegym.evaluation.runs import KPIS
from bargegym.plots import plot_comparison
from tests.support.figures import written

REFERENCE = [100, 500, 900]


def evaluation_of(costs, reference=REFERENCE, clairvoyant=()):
    def runs(values):
        return [
            {
                "seed": seed,
                **dict.fromkeys(KPIS, value),
                "fraction_late": value / 1000,
                "waiting": {"$k$": value},
            }
            for seed, value in enumerate(values)
        ]

    settings = {"scenario": "$s$", "days": 2, "gamma": 1, "seeds": list(range(len(reference)))}
    listed = {policy: runs(values) for policy, values in costs.items()}
    return Evaluation(listed, runs(reference), frozenset(clairvoyant), settings, {})


def test_the_interval_is_the_paired_one():
    costs = [90, 480, 870]
    (interval,) = plot_comparison(evaluation_of({"mine": costs})).axes[1].containers
    (ends,) = interval.lines[2][0].get_segments()
    assert ends[:, 0] == pytest.approx(stats.ttest_rel(costs, REFERENCE).confidence_interval())


def test_policies_are_ranked_with_the_reference_among_them():
    figure = plot_comparison(evaluation_of({"_a": [0, 0, 30], "$b$": [900] * 3}, clairvoyant=["_a"]))
    assert [text for text in written(figure) if text in ("_a", "$b$", "profiles")] == [
        "$b$",
        "profiles",
        "_a",
    ]
    assert [(bar.get_width(), bool(bar.get_hatch())) for bar in figure.axes[0].patches] == [
        (900, False),
        (500, False),
        (10, True),
    ]


def test_a_policy_that_swaps_is_marked():
    evaluation = evaluation_of({"trading": [1, 2, 3], "alone": [4, 5, 6]})
    assert not any("co-operation" in text for text in written(plot_comparison(evaluation)))
    evaluation.runs["trading"][0]["details"] = {"swap_trials": 10}
    figure = plot_comparison(evaluation)
    assert {"trading +", "alone"} <= set(written(figure))
    assert any(text.startswith("+ ") and "co-operation" in text for text in written(figure))
    assert len({bar.get_facecolor() for bar in figure.axes[0].patches}) == 3


@pytest.mark.parametrize(("far", "scale"), [(40, "linear"), (4000, "symlog")])
def test_a_far_worse_policy_does_not_hide_a_close_one(far, scale):
    costs = {"close": [90, 490, 890], "far": [cost + far for cost in REFERENCE]}
    figure = plot_comparison(evaluation_of(costs))
    assert figure.axes[1].get_xscale() == scale
    assert ("logarithmic" in figure.axes[1].get_xlabel()) == (scale == "symlog")


@pytest.mark.parametrize(
    ("kpi", "expected"),
    [
        ("fraction_late", {"barges late (%)", "+10.0  (+20%)"}),
        ("waiting.$k$", {"waiting at $k$ (min)", "600"}),
    ],
)
def test_a_single_run_has_figures_without_intervals(kpi, expected):
    assert expected <= set(written(plot_comparison(evaluation_of({"mine": [600]}, [500]), kpi=kpi)))


def test_a_reference_of_zero_has_no_percentages():
    assert "+5.0 ± 0.0" in written(plot_comparison(evaluation_of({"mine": [5, 5]}, [0, 0])))


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="did you mean 'sojourn'"):
        plot_comparison(evaluation_of({"mine": REFERENCE}), kpi="sojurn")
    with pytest.raises(InputError, match="expected an Evaluation"):
        plot_comparison({"policies": {}})


def test_what_really_happened_is_the_last_row_and_is_compared_on_its_own_barges():
    actual = Actual({"cost": 300, "waiting": {}}, {"cost": 200, "waiting": {}}, barges=5, counted=7)
    evaluation = dataclasses.replace(evaluation_of({"mine": [90]}, [100]), actual=actual)
    figure = plot_comparison(evaluation)
    assert [bar.get_width() for bar in figure.axes[0].patches] == [100, 90, 300]
    assert {"actual", "+100  (+50%)", "what really happened, for 5 of 7 barges"} <= {*written(figure)}
    assert "n/a" in written(plot_comparison(evaluation, kpi="waiting.$k$"))

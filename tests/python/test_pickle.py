"""Each object of the package survives a pickle and a copy, and so a pool of processes."""
import copy
import multiprocessing
import pickle
import warnings
from fractions import Fraction

import pytest

import mddim

# The solution is 1/(x + a).
RECIPROCAL = mddim.Problem("""
domain: x in [0, 1]
unknown: u
param: a = 4
equation: u'' = 2*u^3
condition: u(0) = 1/a, u(1) = 1/(1 + a)
report: slope = u'(0)
""")


def through_a_pickle(value):
    return pickle.loads(pickle.dumps(value))


@pytest.fixture(params=[through_a_pickle, copy.copy, copy.deepcopy])
def again(request):
    return request.param


def series_facts(series):
    return (series.order, series.choices, series.digits, series.values, series.estimates,
            series.checked, series.export("json"), series["u'"](0.5), series["u"].term(1))


def proof_facts(proof):
    return (proof.values, proof.theorem, proof.digits, proof.sharp, proof.errors, proof.max_errors,
            proof["u"](0.5), proof.series and (proof.series.values, proof.export("json")))


@pytest.mark.parametrize("options", [{"digits": 30, "a": 3}, {"order": 4, "pade": True},
                                     {"order": 2, "exact": True}])
def test_a_series(again, options):
    series = RECIPROCAL.solve(**options)
    assert series_facts(again(again(series))) == series_facts(series)


def test_a_series_with_a_free_symbol(again):
    series = mddim.load("fin").solve(order=1, symbols="b")
    assert again(series).values == series.values and again(series).export() == series.export()


def test_certificates(again, tmp_path):
    proof = RECIPROCAL.certify(digits=25, a=3)
    proof.save(tmp_path / "proof.json")
    assert Fraction(-1, 9) in again(proof).values["slope"] and again(proof).errors
    for each in (proof, RECIPROCAL.solve(order=3).certify(), mddim.verify(tmp_path / "proof.json")):
        assert proof_facts(again(again(each))) == proof_facts(each)


def test_a_pickled_proof_is_checked_and_not_trusted():
    saved = pickle.dumps(RECIPROCAL.certify(digits=10))
    for text, edited in ((b'"mid": "-0.06', b'"mid": "-0.07'), (b"2*u^3", b"3*u^3")):
        assert text in saved
        with pytest.raises(mddim.NotProved):
            pickle.loads(saved.replace(text, edited))


def test_errors_from_another_proof_are_refused():
    proof = RECIPROCAL.certify(digits=10)
    proof._recipe = RECIPROCAL.certify(digits=10, a=5)._recipe
    with pytest.raises(mddim.NotProved, match="again"):
        through_a_pickle(proof).errors


def test_functions_points_and_numbers(again):
    series = RECIPROCAL.solve(digits=12)
    assert again(series["u'"])(0.5) == series["u'"](0.5)
    assert Fraction(-4, 81) in again(RECIPROCAL.certify(digits=12)["u'"])(0.5)
    exact = RECIPROCAL.solve(order=1, exact=True, a="pi").values["slope"]
    for value in (RECIPROCAL.scan("a", [2, 3], certify=True, digits=8), exact, series.values,
                  series.estimates, mddim.load("bratu").branches("lambda", 3, 4, digits=6),
                  mddim.load("sakiadis").solve(digits=3)["f"].sympy()):
        assert again(value) == value and repr(again(value)) == repr(value)


def test_a_problem_keeps_its_solution_and_warns_only_once(again):
    _, upper = mddim.load("bratu").solutions()
    assert float(again(upper).solve(digits=6).values["slope"]) == pytest.approx(10.8469, rel=1e-5)
    with pytest.warns(RuntimeWarning) as caught:
        doubtful = mddim.Problem(RECIPROCAL.text.replace("u^3", "u^(3)"))
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert again(doubtful).text == doubtful.text


def test_exceptions(again):
    for kind in (mddim.Error, mddim.BadInput, mddim.OverLimit, mddim.Diverges, mddim.NotProved,
                 mddim.Undecided):
        assert repr(again(kind("why"))) == repr(kind("why"))


def work(task):
    problem, method, options = task
    return getattr(problem, method)(**options)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_pool(start):
    RECIPROCAL.scan("a", [2, 3], order=2)  # the parent has used threads
    with multiprocessing.get_context(start).Pool(2) as pool:
        tasks = [(RECIPROCAL, "solve", {"a": 2}), (RECIPROCAL, "certify", {"a": 3})]
        series, proof = pool.map_async(work, tasks).get(120)
        balls = pool.map_async(proof["u"], [0, 1]).get(120)
        with pytest.raises(mddim.Diverges) as caught:
            task = mddim.load("blasius"), "solve", {"order": 20, "c0": 1}
            pool.apply_async(work, [task]).get(120)
    assert float(series["u"](0.5)) == pytest.approx(0.4)
    assert Fraction(1, 3) in balls[0] and Fraction(1, 4) in balls[1]
    assert caught.value.series.order == 20 and abs(float(caught.value.series["f"](0))) < 1e-9

"""Records what SciPy answers, for RankTestsTests.

usage: python3 record_scipy.py > scipy-cases.json
"""
import json
import warnings

import numpy as np
import scipy
from scipy import stats

warnings.simplefilter("ignore")
random = np.random.default_rng(1)


def distinct(count, shift=0.0):
    return np.round(random.normal(shift, 1, count), 7).tolist()


def tied(count, shift=0):
    return (random.integers(0, 5, count) + shift).tolist()


def number(value):
    return float(value) if np.isfinite(value) else None


def rank_sum(x, y):
    result = stats.mannwhitneyu(x, y)
    return {"x": x, "y": y, "statistic": number(result.statistic), "p": number(result.pvalue)}


def signed_rank(x, y):
    differences = np.subtract(x, y)
    if not differences.any():
        return {"x": x, "y": y, "statistic": None, "p": None}  # SciPy refuses.
    statistic, p = stats.wilcoxon(x, y)
    if differences.all() and len(x) <= 50 and len(set(abs(differences))) < len(x):
        # The exact table of wilcoxon knows no ties, so all the signs are tried instead.
        p = stats.permutation_test(
            (differences,), lambda d: stats.rankdata(abs(d))[d > 0].sum(), permutation_type="samples", n_resamples=np.inf).pvalue
    return {"x": x, "y": y, "statistic": number(statistic), "p": number(p)}


def friedman(blocks):
    statistic, p = stats.friedmanchisquare(*np.transpose(blocks))
    return {"blocks": blocks, "ranks": stats.rankdata(blocks, axis=1).mean(axis=0).tolist(), "statistic": number(statistic), "p": number(p)}


def summary(x):
    return {"x": x, "figures": [number(figure) for figure in (min(x), np.median(x), max(x), np.mean(x), np.std(x, ddof=1))]}


SIZES = [(1, 1), (1, 2), (2, 2), (3, 3), (4, 4), (5, 3), (1, 40), (8, 8), (8, 9), (9, 9), (8, 60), (25, 25), (25, 17)]
cases = {
    "rank_sum": [rank_sum(draw(m), draw(n, shift)) for m, n in SIZES for draw in (distinct, tied) for shift in (0, 2)]
    + [rank_sum([0] * n, [other] * n) for n in (1, 3, 25) for other in (0, 1)]
    + [rank_sum(distinct(25, 50), distinct(25)), rank_sum([0] * 24 + [1e-300], [0] * 25), rank_sum([1, 4], [2, 3])],
    "signed_rank": [signed_rank(distinct(n), distinct(n, shift)) for n in (1, 2, 3, 5, 6, 15, 35, 50, 51) for shift in (0, 1)]
    + [signed_rank(tied(n), tied(n, shift)) for n in (2, 3, 6, 9, 35, 60) for shift in (0, 1)]
    + [signed_rank(tied(n), tied(n, shift + 0.5)) for n in (4, 7, 11, 55) for shift in (0, 1)]
    + [signed_rank([2] * n, [other] * n) for n in (1, 6) for other in (2, 3)],
    "friedman": [friedman([draw(k) for _ in range(n)]) for n, k in ((1, 3), (2, 3), (5, 4), (35, 4), (15, 8)) for draw in (distinct, tied)]
    + [friedman([[1, 1, 1]] * 4), friedman([[1, 2, 3, 4]] * 35), friedman([[1, 1, 1], [1, 2, 2]])],
    "summary": [summary(draw(n)) for n in (1, 2, 3, 24, 25) for draw in (distinct, tied)] + [summary(distinct(25, 1e6))],
}
members = [f'"{name}": [\n' + ",\n".join(map(json.dumps, recorded)) + "\n]" for name, recorded in cases.items()]
print("{\n" + ",\n".join([f'"scipy": "{scipy.__version__}"', *members]) + "\n}")

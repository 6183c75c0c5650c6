"""Lifetimes and optima at 40 digits, from textbook formulas. Nothing here uses mtlib."""

from functools import cache
from itertools import pairwise

import mpmath as mp

mp.mp.dps = 40


def integral(function, points):
    """To at least 20 digits, or an error. Gauss's rule is quick where the function is smooth."""
    # mpmath's error is absolute, so the ages and the function are scaled to about 1.
    first, width = points[0], points[-1] - points[0]
    if not width:
        return mp.mpf(0)
    size, shares = max(map(function, points)), [(each - first) / width for each in points]
    with mp.workdps(22):
        for rule in {"method": "gauss-legendre", "maxdegree": 4}, {}:
            value, error = mp.quad(
                lambda x: function(first + width * x) / size, shares, error=True, **rule
            )
            if error <= 1e-20 * value:
                return value * size * width
    raise ArithmeticError(f"the integral over {points} has an error of {error}")


class Weibull:
    def __init__(self, shape, scale):
        self.shape, self.scale = mp.mpf(shape), mp.mpf(scale)

    def level(self, t):
        return (t / self.scale) ** self.shape

    def hazard(self, t):
        return self.shape * self.level(t) / t

    def in_service(self, t):
        return self.scale / self.shape * mp.gammainc(1 / self.shape, 0, self.level(t))


class Lognormal:
    def __init__(self, mu, sigma):
        self.mu, self.sigma = mp.mpf(mu), mp.mpf(sigma)

    def level(self, t):
        return -mp.log(mp.ncdf((self.mu - mp.log(t)) / self.sigma))

    def hazard(self, t):
        return mp.npdf(mp.log(t), self.mu, self.sigma) / t * mp.exp(self.level(t))

    def in_service(self, t):
        mean = mp.exp(self.mu + self.sigma**2 / 2)
        if t == mp.inf:
            return mean
        score = (mp.log(t) - self.mu) / self.sigma
        return t * mp.ncdf(-score) + mean * mp.ncdf(score - self.sigma)


@cache
def _gamma_level(shape, x, precision):
    """Each optimum asks for this several times at one age."""
    with mp.workprec(precision):
        return -mp.log(mp.gammainc(shape, x, mp.inf, regularized=True))


class Gamma:
    def __init__(self, shape, scale):
        self.shape, self.scale = mp.mpf(shape), mp.mpf(scale)

    def level(self, t):
        return _gamma_level(self.shape, t / self.scale, mp.mp.prec)

    def hazard(self, t):
        x = t / self.scale
        return x**self.shape * mp.exp(self.level(t) - x) / mp.gamma(self.shape) / t

    def in_service(self, t):
        if t == mp.inf:
            return self.shape * self.scale
        failed = mp.gammainc(self.shape + 1, 0, t / self.scale, regularized=True)
        return t * mp.exp(-self.level(t)) + self.shape * self.scale * failed


class Integrated:
    """Any hazard and cumulative hazard, with the ages where they are not smooth."""

    def __init__(self, hazard, level, breaks):
        self.hazard, self.level, self.breaks = hazard, level, breaks
        self._known = {0: mp.mpf(0)}

    def in_service(self, t):
        """Each integral goes on from the nearest age that is known, and stops at every break."""
        for end in [*(each for each in self.breaks if each < t), t]:
            start = min(self._known, key=lambda known, end=end: self._distance(known, end))
            self._known[end] = self._known[start] + integral(self._survival, [start, end])
        return self._known[t]

    def _distance(self, first, second):
        low, high = sorted([first, second])
        return mp.inf if any(low < each < high for each in self.breaks) else high - low

    def _survival(self, t):
        return mp.exp(-self.level(t))


def chance_then_wear_out(chance, onset, slope):
    chance, onset, slope = map(mp.mpf, (chance, onset, slope))
    return Integrated(
        lambda t: chance + slope * max(t - onset, 0) ** 2,
        lambda t: chance * t + slope * max(t - onset, 0) ** 3 / 3,
        [onset, 2 * onset, 4 * onset],
    )


@cache
def environment_maintained(kind, shape, scale, times, improvement, severity):
    normal, severe = Weibull(shape, scale), Weibull(shape, mp.mpf(scale) / severity)
    reductions = [mp.mpf(0)]
    for time in map(mp.mpf, times):
        gap = (
            severe.hazard(time) - normal.hazard(time)
            if kind == "intensity"
            else time - time / severity
        )
        reductions.append(reductions[-1] + improvement * (gap - reductions[-1]))
    teeth = list(zip(pairwise([0, *map(mp.mpf, times), mp.inf]), reductions, strict=True))

    def hazard(t):
        cut = next(cut for (start, end), cut in teeth if start <= t < end)
        return severe.hazard(t) - cut if kind == "intensity" else severe.hazard(t - cut)

    def gain(start, end, cut):
        if kind == "intensity":
            return severe.level(end) - severe.level(start) - cut * (end - start)
        return severe.level(end - cut) - severe.level(start - cut)

    whole_tooth = cache(gain)

    def level(t):
        return sum(
            whole_tooth(start, end, cut) if end <= t else gain(start, t, cut)
            for (start, end), cut in teeth
            if start < t
        )

    return Integrated(hazard, level, times)


def age_cost(life, ratio, t):
    failed = 1 if t == mp.inf else -mp.expm1(-life.level(t))
    return (1 + (mp.mpf(ratio) - 1) * failed) / life.in_service(t)


def age_condition(life, t):
    return life.hazard(t) * life.in_service(t) + mp.expm1(-life.level(t))


def root_near(function, guess):
    """The root within 0.1% of `guess`. Fails if the function does not rise through zero there."""
    guess = mp.mpf(guess)
    ends = mp.mpf("0.999"), mp.mpf("1.001")
    assert function(guess * ends[0]) < 0 < function(guess * ends[1])
    return guess * mp.findroot(
        lambda x: function(guess * x), ends, solver="anderson", tol=1e-30, verify=False
    )


def age_optimum_near(life, ratio, guess):
    age = root_near(lambda t: age_condition(life, t) * (mp.mpf(ratio) - 1) - 1, guess)
    return float(age), float(age_cost(life, ratio, age))


def repair_optimum_near(life, replacement_cost, guess):
    age = root_near(lambda t: (t * life.hazard(t) - life.level(t)) / replacement_cost - 1, guess)
    return float(age), float((replacement_cost + life.level(age)) / age)

"""The book's assignments, solved from their wording with NumPy and SciPy alone."""

from functools import cache, reduce

import numpy as np
from scipy import stats
from scipy.integrate import cumulative_simpson, quad
from scipy.optimize import brentq, minimize_scalar


def least(cost, high):
    found = minimize_scalar(cost, bounds=(high / 1e3, high), options={"xatol": high * 1e-9})
    return found.x, found.fun


def weibull(shape, scale):
    return lambda t: np.exp(-((t / scale) ** shape))


def by_age(alive, planned, failed, kink=0):
    def cost(t):
        length = quad(alive, 0, t, points=[kink] if 0 < kink < t else None)[0]
        return (planned * alive(t) + failed * (1 - alive(t))) / length

    return cost


def changing_environment(g):
    def level(t, rate=g.chance_rate, slope=g.wear_slope):
        return rate * t + slope * max(t - g.wear_onset, 0) ** 3 / 3

    def best_age(*site):
        costs = g.preventive_cost, g.failure_cost
        cost = by_age(lambda t: np.exp(-level(t, *site)), *costs, g.wear_onset)
        return least(cost, g.wear_onset + 1.5)[0]

    age = best_age()
    slope = brentq(lambda k: best_age(g.harsh_rate, k) - age, g.wear_slope, 30, rtol=1e-6)
    return age, slope, least(lambda t: (g.replacement_cost + g.repair_cost * level(t)) / t, 9)[0]


def slope_for(g, age):
    """The slope at which an age meets the condition for an optimum at the harsher site."""

    def condition(slope):
        def alive(t):
            return np.exp(-g.harsh_rate * t - slope * max(t - g.wear_onset, 0) ** 3 / 3)

        hazard = g.harsh_rate + slope * (age - g.wear_onset) ** 2
        target = g.preventive_cost / (g.failure_cost - g.preventive_cost)
        return hazard * quad(alive, 0, age, points=[g.wear_onset])[0] - 1 + alive(age) - target

    return brentq(condition, 0.1, 50)


def tradeoff_life(g):
    alive = weibull(g.shape, g.scale)

    def age(weight):
        def lost(t):
            in_failures = quad(alive, 0, t)[0] - t * alive(t)
            return weight * in_failures + quad(alive, t, 9 * g.scale)[0]

        return least(lost, 1.5 * g.scale)[0]

    own, cost = age(g.weight), by_age(alive, 1, g.true_ratio)
    ratio = brentq(lambda r: least(by_age(alive, 1, r), 2 * g.scale)[0] - own, 2, 20, rtol=1e-7)
    best, lowest = least(cost, g.scale)
    latest = brentq(lambda t: cost(t) / lowest - 1 - g.allowance / 100, best, g.scale)
    return own, ratio, brentq(lambda k: age(k) - latest, 1, 100, rtol=1e-7)


def condition_based(g):
    scale = g.failure_phi ** (1 / g.failure_shape)
    alive = weibull(g.failure_shape, scale)

    def best(penalty):
        def cost(r):
            pace = g.wear_shape / g.wear_rate
            length = quad(lambda y: pace * y ** (g.wear_shape - 1) * alive(y), 0, r)[0]
            return (g.replacement_cost + penalty * (1 - alive(r))) / length

        return least(cost, 1.5 * scale)

    penalty = brentq(lambda k: best(k)[0] - g.handbook_level, 1, 90, rtol=1e-7)
    return *best(g.failure_penalty), penalty


def overhaul_schedule(g):
    alive = weibull(2, 1 / np.dot(g.rates, g.effects))
    repairs = np.dot(g.repair_costs, np.square(g.rates))

    def before_each(visits, improvement):
        gaps = np.diff([0, *visits])
        return alive((1 - improvement) * (np.cumsum(gaps) - gaps) + gaps)

    @cache
    def to_go(year, overhauled):
        if year == g.periods:
            return 0
        age, options = (1 - g.improvement) * (year - overhauled), []
        for visit in range(year + 1, g.periods + 1):
            end = age + visit - year
            cost = repairs * (end**2 - age**2) + g.penalty * max(g.target - alive(end), 0) / 0.001
            serviced = g.service_cost + to_go(visit, overhauled)
            options.append(cost + min(serviced, g.overhaul_cost + to_go(visit, visit)))
        return min(options)

    yearly = range(1, g.periods + 1)
    needed = brentq(lambda y: before_each(yearly, y).min() - g.target, 0, 1)
    return before_each([4, 7, 9], g.improvement)[-1], to_go(0, 0), needed


def environment_maintenance(g):
    def hazard(t, severity=g.severity):
        return severity * g.shape / g.scale * (severity * t / g.scale) ** (g.shape - 1)

    def removed(excesses):
        return reduce(lambda d, e: d + g.improvement * (e - d), excesses, 0)

    def mean_life(cleanings):
        step, level, less, mean = 4 * g.scale / cleanings, 0, 0, 0
        for start in np.arange(cleanings) * step:
            gained = step * hazard(start + step / 2 - less)
            mean, level = mean + step * np.exp(-level - gained / 2), level + gained
            less += g.improvement * ((start + step) * (1 - 1 / g.severity) - less)
        return mean

    alone = quad(weibull(g.shape, g.scale / g.severity), 0, 4 * g.scale)[0]
    return (
        hazard(g.late_age) - removed(hazard(t) - hazard(t, 1) for t in g.times),
        hazard(g.late_age - removed(t - t / g.severity for t in g.times)),
        # What the interval leaves is in proportion to it, so two intervals give the limit.
        2 * mean_life(8000) - mean_life(4000) - alone,
    )


def open_questions(g):
    alive = weibull(g.shape, g.scale)

    def present_value(age):
        def density(t):
            return g.shape / t * (t / g.scale) ** g.shape * alive(t)

        failing = quad(lambda t: np.exp(-g.discount_rate * t) * density(t), 0, age)[0]
        lasting = np.exp(-g.discount_rate * age) * alive(age)
        return (lasting + g.cost_ratio * failing) / (1 - lasting - failing)

    def overspent(ratio):
        cost = by_age(alive, 1, ratio)
        excess = cost(g.scale * g.shape ** (-1 / g.shape)) / least(cost, g.scale)[1] - 1
        return excess - g.allowance / 100

    def of_pair(period):
        def bearing(t):
            return (t / g.bearing_scale) ** g.bearing_shape

        repairs = bearing(period) - np.log(alive(period)) + g.harm * quad(bearing, 0, period)[0]
        return (1 + g.repair_cost * repairs) / period

    return least(present_value, 2 * g.scale)[0], brentq(overspent, 3.5, 50), least(of_pair, 40)[0]


def renewals(failed, steps, limit=None):
    """The mean failures at one place by each step, from a life's distribution at those steps."""
    limit = steps + 1 if limit is None else limit
    mass, count = np.diff(failed), np.zeros(steps + 1)
    for n in range(1, steps + 1):
        reach = min(n, limit)
        between = (count[1 : n + 1] + count[:n])[::-1][:reach] / 2
        planned = (1 - failed[limit]) * count[n - limit] if n >= limit else 0
        count[n] = (mass[:reach] @ (1 + between) + planned) / (1 - mass[0] / 2)
    return count


def which_policy(g):
    pace = g.wear_rate / g.wear_scale

    def below(level, t):
        return stats.gamma.cdf(level, pace * t, scale=g.wear_scale)

    times = np.linspace(0, g.failure_level / g.wear_rate * 1.5, 1501)
    failed = np.r_[0, 1 - below(g.failure_level, times[1:])]
    blocks = (g.preventive_cost + g.failure_cost * renewals(failed, 1500)[1:]) / times[1:]
    idle = cumulative_simpson(failed, x=times)
    idling = (g.preventive_cost + g.downtime_cost * idle) / times[1:]
    place = idling.argmin()
    parabola = np.polyfit(times[place : place + 3], idling[place - 1 : place + 2], 2)

    # The wear at each reading that is below the alarm, on a grid, summed over the readings.
    edges, every = np.linspace(0, g.alarm, 2001), g.inspect_every
    mass = np.r_[1, sum(np.diff(below(edges, k * every)) for k in range(1, 60))]
    room = g.failure_level - np.r_[0, (edges[1:] + edges[:-1]) / 2]
    nodes, weights = np.polynomial.legendre.leggauss(12)
    length = mass @ below(room[:, None], every * (nodes + 1) / 2) @ weights * every / 2
    fails = mass @ (1 - below(room, every))
    bill = g.preventive_cost * (1 - fails) + g.failure_cost * fails
    bill += g.inspection_cost * (mass.sum() - fails)
    return blocks.min(), bill / length, -parabola[1] / parabola[0] / 2


def fleet_forecast(g):
    alive, fine = weibull(g.shape, g.scale), 20
    steps, limit = round(g.horizon * fine), round(g.replace_at * fine)
    times = np.arange(limit + 1) / fine
    later = renewals(1 - alive(times), steps, limit)[::-1]
    failures, used = 0, [1]
    for age, count in zip(g.ages, g.counts, strict=True):
        left = alive(age + times) / alive(age)
        end = min(limit - round(age * fine), steps)
        own = -np.diff(left[: end + 1]) @ (1 + (later[:end] + later[1 : end + 1]) / 2)
        failures += count * (own + left[end] * later[end])
        used = np.convolve(used, stats.binom.pmf(range(count + 1), count, 1 - left[steps]))
    oldest = max(g.ages)
    return quad(alive, oldest, np.inf)[0] / alive(oldest), failures, 100 * used[g.stock + 1 :].sum()

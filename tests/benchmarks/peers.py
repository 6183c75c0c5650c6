"""The optimal age of one Weibull unit, with a preventive cost of 1, from each other library."""


def relife(shape, scale, cost):
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    return float(
        AgeReplacementPolicy(Weibull(shape, 1 / scale)).compute_optimal_ar(cf=cost, cp=1.0)
    )


def reliability(shape, scale, cost):
    from reliability.Repairable_systems import optimal_replacement_time

    quiet = {"show_time_plot": False, "show_ratio_plot": False, "print_results": False}
    return float(optimal_replacement_time(1, cost, scale, shape, **quiet).ORT)


def repyability(shape, scale, cost):
    from repyability import NonRepairable
    from surpyval import Weibull

    unit = NonRepairable(Weibull.from_params([scale, shape]))
    unit.set_costs_planned_and_unplanned(1, cost)
    return float(unit.find_optimal_replacement())


PEERS = relife, reliability, repyability

"""`mtlib plan`"""

import argparse
import json
import math
from pathlib import Path
from typing import Any

from mtlib.cli._options import add_file_options
from mtlib.files.records import Records, read_records
from mtlib.files.writing import json_number
from mtlib.planning import FAMILY_NAMES, Decision, Plan, plan

_COLUMNS = {
    "time": "the ages",
    "failed": "a status in which 1 or yes means failed",
    "censored": "a status in which 1 or yes means still running",
    "count": "how many units each row stands for",
    "entry": "the ages at which observation began",
    "lower": "the last ages seen working",
    "upper": "the first ages seen failed",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="failure records, as CSV, TSV or xlsx")
    add("--preventive-cost", type=float, metavar="X", help="the cost of a planned replacement")
    add("--failure-cost", type=float, metavar="Y", help="omit it for the trade-off life")
    add("--weight", type=float, default=1.0, help="of the trade-off life (default 1)")
    add("--confidence", type=float, default=0.95, help="of the interval (default 0.95)")
    add("--family", choices=["best", *FAMILY_NAMES], default="best", help="default: least AIC")
    add("--plot", type=Path, metavar="FILE.png", help="save the probability plot in a new file")
    add("--json", action="store_true", help="print the result as JSON")
    group = add_file_options(parser, _COLUMNS)
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    group.add_argument("--all-failed", action="store_true", help="every row is a failure")


def _decision_json(decision: Decision) -> dict[str, Any]:
    numbers = ("replace_at", "cost_rate", "saving", "implied_cost_ratio")
    return {
        "family": decision.family,
        "parameters": vars(decision.fit.lifetime),
        "log_likelihood": decision.fit.log_likelihood,
        "aic": decision.fit.aic,
        "interval": list(map(json_number, decision.interval)),
    } | {name: json_number(getattr(decision, name)) for name in numbers}


def _as_json(records: Records, result: Plan, args: argparse.Namespace) -> str:
    whole = {
        "failures": records.data.failures,
        "survivors": records.data.survivors,
        "unit": records.unit,
        "criterion": "tradeoff_life" if args.failure_cost is None else "age_replacement",
        **_decision_json(result.chosen),
        "interval": list(map(json_number, result.interval)),
        "confidence": args.confidence,
        "interval_method": "profile likelihood",
        "candidates": list(map(_decision_json, result.candidates)),
        "cautions": result.cautions,
        "notes": records.notes,
    }
    return json.dumps(whole, indent=1)


def _as_text(records: Records, result: Plan, args: argparse.Namespace) -> str:
    data, chosen = records.data, result.chosen
    lines = [f"Read {data.failures:,} failures and {data.survivors:,} survivors.", *records.notes]
    lines += ["", f"  {'family':11}{'parameters':34}{'AIC':>12}{'age':>13}  its own interval"]
    for each in result.candidates:
        fitted = ", ".join(f"{name} {x:.7g}" for name, x in vars(each.fit.lifetime).items())
        lines.append(
            f"{'*' if each is chosen else ' '} {each.family:11}{fitted:34}{each.fit.aic:12.2f}"
            f"{each.replace_at:13.6g}  {each.interval[0]:.5g} to {each.interval[1]:.5g}"
        )
    age = f"{chosen.replace_at:,.6g} {records.unit}".strip()
    if args.failure_cost is None:
        ratio = json_number(chosen.implied_cost_ratio)
        verdict = f"The trade-off life is {age}. " + (
            f"It implies that a failure costs {ratio:.4g} times a planned replacement."
            if ratio
            else "It implies no cost ratio: with no wear-out by then, replacing gains nothing."
        )
    elif math.isinf(chosen.replace_at):
        verdict = f"Run to failure, at a cost of {chosen.cost_rate:.6g} per unit of time."
    else:
        verdict = (
            f"Replace at age {age}, at a cost of {chosen.cost_rate:.6g} per unit of time. That "
            f"saves {chosen.saving:.1%} against running to failure."
        )
    low, high = result.interval
    scope = "over all the families" if args.family == "best" else f"for a {args.family} life"
    interval = (
        f"{100 * args.confidence:g}% confidence interval on the age, by profile likelihood "
        f"{scope}: {low:,.6g} to {high:,.6g}."
    )
    return "\n".join([*lines, "", verdict, interval, *(f"Caution: {x}" for x in result.cautions)])


def run(args: argparse.Namespace) -> int:
    """Read the records, and print the plan."""
    if args.failure_cost is not None and args.preventive_cost is None:
        raise ValueError("--failure-cost needs --preventive-cost, to compare it with")
    if args.plot and (args.plot.exists() or args.plot.suffix not in (".png", ".pdf", ".svg")):
        raise ValueError(f"--plot must name a new .png, .pdf or .svg file; got {args.plot}")
    columns = {role: getattr(args, f"{role}_column") for role in _COLUMNS}
    records = read_records(
        args.file, columns, args.all_failed, args.sheet, args.encoding, args.decimal
    )
    result = plan(
        records.data,
        1.0 if args.preventive_cost is None else args.preventive_cost,
        args.failure_cost,
        weight=args.weight,
        confidence=args.confidence,
        family=args.family,
    )
    if args.plot:
        from mtlib.your_data.figures import probability_plot

        args.plot.write_bytes(probability_plot(records, result).render(args.plot.suffix[1:]))
    print((_as_json if args.json else _as_text)(records, result, args))
    return 0

"""The everyday jobs as LP files, beside ten seconds of CP-SAT and of HiGHS. Each answer is checked. Needs `ortools` and `highspy`."""

import argparse
import math
import statistics
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import jobs
from common import NEW_SEED, polychoice, print_header, print_row

LIMITS, PEER_SECONDS = [1, 10], 10.0
COLUMNS = [*(f"polychoice, {it} s" for it in LIMITS), "CP-SAT, 10 s", "HiGHS, 10 s"]
# The value in each column, and the least that is known. Infinity is no answer.
Outcome = tuple[list[float], float]


def cp_sat(program: jobs.Program) -> list[int] | None:
    from model_peers import solved
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_int_var(0, high, "") for high in program.bounds]
    for terms, relation, bound in program.rows:
        total = cp_model.LinearExpr.weighted_sum([x[it] for it in terms], list(terms.values()))
        model.add(total <= bound if relation == "<=" else total >= bound if relation == ">=" else total == bound)
    model.minimize(cp_model.LinearExpr.weighted_sum([x[it] for it in program.costs], list(program.costs.values())))
    solver, has_answer, _ = solved(model)
    return list(map(solver.value, x)) if has_answer else None


def highs(path: Path, count: int) -> list[int] | None:
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "time_limit": PEER_SECONDS, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(option, value)
    solver.readModel(str(path))
    solver.run()
    if not solver.getSolution().value_valid or not math.isfinite(solver.getObjectiveValue()):
        return None
    values = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value))
    return [round(values[f"x{it}"]) for it in range(count)]


def values_of(binary: Path, program: jobs.Program) -> list[float]:
    """Ours at each limit, and the peers'."""
    count = len(program.bounds)
    # HiGHS and OR-Tools cannot share a process.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        (path := Path(folder, "job.lp")).write_text(program.lp())
        answers = [polychoice(binary, "solve", path, "--time-limit", it, "--no-diagnosis", threads=None) for it in LIMITS]
        points = [[it["assignment"][f"x{var}"] for var in range(count)] if it["feasible"] else None for it in answers]
        points += [pool.submit(cp_sat, program).result(), pool.submit(highs, path, count).result()]
    return [math.inf if it is None else program.value(it) for it in points]


def print_summary(sets: dict[str, list[Outcome]]) -> None:
    """Each cell is the mean gap, in which no answer counts as 100%, and the median."""
    print_header("Jobs", *COLUMNS, "Our 1 s is as good as both peers")
    for name, outcomes in sets.items():
        gaps = [[min(1, (it - best) / max(1, abs(best))) if it < math.inf else 1 for it in values] for values, best in outcomes]
        matched = sum(values[0] < math.inf and values[0] <= min(values[len(LIMITS) :]) for values, _ in outcomes)
        print_row(name, *(f"{statistics.mean(own):.1%}, {statistics.median(own):.1%}" for own in zip(*gaps)), f"{matched} of {len(outcomes)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the instances")
    parser.add_argument("binary", type=Path)
    parser.add_argument("--seed", type=int, default=NEW_SEED)
    options = parser.parse_args()

    def outcome(program: jobs.Program, optimum: int | None) -> Outcome:
        values = values_of(options.binary, program)
        return values, min(values) if optimum is None else optimum

    sets = {"generated, as fitted": [outcome(program, None) for _, program, optimum in jobs.every(options.data, jobs.FITTED_SEED) if optimum is None]}
    print_header("Job", "Optimum", *COLUMNS)
    for name, program, optimum in jobs.every(options.data, options.seed):
        found = outcome(program, optimum)
        sets.setdefault("generated anew" if optimum is None else "public", []).append(found)
        print_row(name, optimum or "", *("none" if it == math.inf else it for it in found[0]))
    print_summary(sets)


if __name__ == "__main__":
    main()

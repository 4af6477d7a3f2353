"""Runs SciPy's global methods, with their default options, on a formula. Prints each run's lowest value and calls."""
import json
import math
import sys

from scipy.optimize import differential_evolution, dual_annealing, shgo

problem, seeds = json.loads(sys.argv[1]), range(int(sys.argv[2]))
bounds = list(zip(problem["lower"], problem["upper"]))
names = ", ".join(f"x{i}" for i in range(len(bounds)))
function = eval(f"lambda {names}: {problem['text']}", vars(math).copy())


def run(method, **options):
    calls = 0

    def counted(x):
        nonlocal calls
        calls += 1
        return function(*x.tolist())

    return {"f": float(method(counted, bounds, **options).fun), "calls": calls}


runs = {
    "shgo": [run(shgo)],
    "shgo, Sobol": [run(shgo, sampling_method="sobol", n=128)],
    "dual_annealing": [run(dual_annealing, seed=seed) for seed in seeds],
    "differential_evolution": [run(differential_evolution, seed=seed) for seed in seeds],
}
print(json.dumps(runs))

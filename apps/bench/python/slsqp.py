"""Times SciPy's SLSQP on the twins of src/constrained/problems.ts. Usage: slsqp.py NAME N"""

import json
import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.optimize import minimize


def smoothing(n):
    target = 2 * np.sin(np.arange(n) + 1)

    def gradient(x):
        pull = 4 * np.diff(x) ** 3
        slopes = 2 * (x - target)
        slopes[1:] += pull
        slopes[:-1] -= pull
        return slopes

    return {"fun": lambda x: np.sum((x - target) ** 2) + np.sum(np.diff(x) ** 4), "jac": gradient}


def polytope(n):
    i, j = np.arange(n // 2)[:, None], np.arange(n)
    A = -np.sin((i + 1) * (j + 1) + i * i)
    constraints = [
        {"type": "ineq", "fun": lambda x: 0.5 + A @ x, "jac": lambda x: A},
        {"type": "ineq", "fun": lambda x: n / 4 - x @ x, "jac": lambda x: -2 * x},
    ]
    return {**smoothing(n), "x0": np.zeros(n), "bounds": [(-0.7, 0.7)] * n, "constraints": constraints}


def disks(n):
    j = np.arange(n)

    def jacobian(x):
        rows = np.zeros((n // 2, n))
        rows[j // 2, j] = -2 * x
        return rows

    constraints = {"type": "ineq", "fun": lambda x: 0.8 - x[::2] ** 2 - x[1::2] ** 2, "jac": jacobian}
    return {**smoothing(n), "x0": np.ones(n), "constraints": constraints}


def chain(n):
    links, j = n // 2 + 1, np.arange(n)

    def spans(x):
        joints = np.concatenate(([0, 0], x, [1, 0]))
        return joints[2:] - joints[:-2]

    def values(x):
        squares = spans(x) ** 2
        return links**2 * (squares[::2] + squares[1::2]) - 2

    def jacobian(x):
        rows, slopes = np.zeros((links, n)), 2 * links**2 * spans(x)
        rows[j // 2, j] = slopes[:-2]
        rows[j // 2 + 1, j] = -slopes[2:]
        return rows

    along, weights = (j // 2 + 1) / links, (j % 2) / links
    return {
        "fun": lambda x: weights @ x,
        "jac": lambda x: weights,
        "x0": np.where(j % 2, along * (along - 1), along),
        "constraints": {"type": "eq", "fun": values, "jac": jacobian},
    }


problem = {"polytope": polytope, "disks": disks, "chain": chain}[sys.argv[1]](int(sys.argv[2]))
best, rounds, deadline = float("inf"), 0, time.perf_counter() + 1
while rounds < 2 or time.perf_counter() < deadline:
    begun = time.perf_counter()
    result = minimize(**problem, method="SLSQP", options={"ftol": 1e-10, "maxiter": 3000})
    best, rounds = min(best, time.perf_counter() - begun), rounds + 1
print(json.dumps({"seconds": best, "f": result.fun}))

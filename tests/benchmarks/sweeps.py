"""A sweep beside its peers: warm, on one thread, and checked to give the same results."""

import os

import CyRK
import numba
import numpy as np
from scipy.integrate import odeint
from timing import DAYS, GAMMA, MODEL, SIGMA, agree, best, compare, slope

import seirlib as sl

BETAS, START, TIMES = np.linspace(0.6, 1.3, 1000), np.array([0.99, 0.01, 0, 0]), DAYS[:101].copy()
RTOL, ATOL = 1e-8, 1e-13


def with_seirlib():
    params = {"beta": BETAS, "sigma": SIGMA, "gamma": GAMMA, "N": 1}
    return sl.sweep(MODEL, params, {"s": 0.99, "e": 0.01}, TIMES, rtol=RTOL, workers=1).values


def with_odeint():
    options = {"rtol": RTOL, "atol": ATOL, "tfirst": True}
    return lambda: [odeint(slope, START, TIMES, (b, SIGMA, GAMMA), **options) for b in BETAS]


def cyrk_slope(dy, t, y, args):
    new = args[0] * y[0] * y[2]
    dy[0], dy[1] = -new, new - args[1] * y[1]
    dy[2], dy[3] = args[1] * y[1] - args[2] * y[2], args[2] * y[2]


@numba.njit
def cyrk_loop(address, betas, start, times):
    out = np.empty((len(betas), len(times), 4))
    for k in range(len(betas)):
        args = np.array([betas[k], SIGMA, GAMMA])
        found = CyRK.nbsolve2_ivp(
            address, (0.0, times[-1]), start, "RK45", times, False, args, RTOL, ATOL
        )
        out[k] = found.y.T
        found.free()
    return out


def with_cyrk():
    address = CyRK.nb_diffeq_addr(cyrk_slope)
    return lambda: cyrk_loop(address, BETAS, START, TIMES)


def with_diffrax():
    """The same method and tolerances in doubles, compiled as a whole."""
    # XLA reads this as it loads.
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    term = diffrax.ODETerm(lambda t, y, beta: jax.numpy.stack(slope(t, y, beta, SIGMA, GAMMA)))
    options = {
        "saveat": diffrax.SaveAt(ts=TIMES),
        "stepsize_controller": diffrax.PIDController(RTOL, ATOL),
    }

    def one(beta):
        start = jax.numpy.asarray(START)
        return diffrax.diffeqsolve(
            term, diffrax.Dopri5(), 0, TIMES[-1], None, start, beta, **options
        ).ys

    solve = jax.jit(jax.vmap(one))
    return lambda: solve(BETAS).block_until_ready()


def main():
    for name, peer, repeats, target in [
        ("a loop over `odeint`", with_odeint, 3, "20×"),
        ("CyRK, in a compiled loop", with_cyrk, 30, "6×"),
        ("diffrax, with `vmap`", with_diffrax, 30, "10×"),
    ]:
        (theirs, other), (ours, found) = best(peer(), repeats), best(with_seirlib, 30)
        agree(found, other, 1e-6)
        compare("1,000 parameter sets", name, ours, theirs, target)

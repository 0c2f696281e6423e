"""Compiling the kernels before a run, so that the time reported for the run leaves out compiling."""

from contextlib import ExitStack, suppress
from functools import cache
from types import ModuleType

import loky

from microsim.engine import blocks, columns, draws, lives
from microsim.measures.distribution import awards as first_pensions
from microsim.measures.distribution import cells, debts, histograms, lifetimes, quintiles, stocks
from microsim.schemes.annuity import stages as annuities
from microsim.schemes.employee import arrears, awards, contributing, counting, entry, exits, pensions, retiring
from microsim.support.jit.cache_folder import cache_folder
from microsim.support.jit.kernels import Kernel
from microsim.support.runtime.limits import usable_cores

_OF_EMPLOYEES = (entry, contributing, arrears, retiring, awards, pensions, exits, counting)
_FOR_THE_FUND = (blocks, columns, draws, lives, *_OF_EMPLOYEES, annuities, debts)
_FOR_THE_DISTRIBUTION = (lifetimes, stocks, first_pensions, quintiles, histograms, cells)


@cache
def compile_kernels(distribution: bool = True) -> None:
    """Compile the usual kernels, or load them from disk. Any other kernel is compiled when it is first called.

    The first time on a machine, a second process starts from the other end of the list, which nearly halves the wait.
    """
    kernels = _kernels_in(*_FOR_THE_FUND, *(_FOR_THE_DISTRIBUTION if distribution else ()))
    with ExitStack() as stack:
        if cache_folder() and usable_cores() > 1 and not kernels[0].is_ready:
            with suppress(OSError, AssertionError):  # a daemon process may not start another, and does without
                executor = loky.ProcessPoolExecutor(1)
                stack.callback(executor.shutdown, kill_workers=True)
                executor.submit(_compile_backwards, distribution)
        for kernel in kernels:
            kernel.compiled()


def _kernels_in(*modules: ModuleType) -> list[Kernel]:
    return [each for module in modules for each in vars(module).values() if isinstance(each, Kernel)]


def _compile_backwards(distribution: bool) -> None:
    for kernel in reversed(_kernels_in(*_FOR_THE_FUND, *(_FOR_THE_DISTRIBUTION if distribution else ()))):
        kernel.compiled()

"""Planning many parts on all the processor's cores."""

import multiprocessing
import os
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import numpy as np

from xlreliab.core.fleet import PartJob, PartPlan, plan_parts

_PARTS_A_PROCESS = 250  # fewer would not repay its start
_MOST_PROCESSES = 8
_PARTS_A_BATCH = 25


def plan_in_parallel(jobs: Sequence[PartJob]) -> Generator[PartPlan, None, None]:
    """The same plans as `plan_parts`, in the same order."""
    processes = min(os.cpu_count() or 1, len(jobs) // _PARTS_A_PROCESS, _MOST_PROCESSES)
    done = 0
    if processes > 1:
        batches = [jobs[start : start + _PARTS_A_BATCH] for start in range(0, len(jobs), _PARTS_A_BATCH)]
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _leave_ctrl_c_to_parent)
        try:
            for plans in pool.map(_plan_batch, batches):
                done += len(plans)
                yield from plans
        except (BrokenProcessPool, OSError):
            pass  # security software may forbid child processes, so this one does the rest
        finally:
            pool.shutdown(cancel_futures=True)
    yield from plan_parts(jobs[done:])


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _plan_batch(jobs: Sequence[PartJob]) -> list[PartPlan]:
    with np.errstate(all="ignore"):
        return list(plan_parts(jobs))

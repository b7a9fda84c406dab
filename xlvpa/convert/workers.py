"""Running one function over many items in other processes, any of which may crash."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_THREAD_LIMITS = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"),
    *("MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_each(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[tuple[int, Result | None]]:
    """Each item's position and result as it is finished; None if its process died.

    Each process has a pool of its own and one item at a time, so a crash costs that item alone.
    """
    waiting = iter(range(len(items)))
    running: dict[Future[Result], tuple[int, ProcessPoolExecutor]] = {}

    def start_next(pool: ProcessPoolExecutor) -> None:
        position = next(waiting, None)
        if position is None:
            pool.shutdown()
            return
        try:
            future = pool.submit(work, items[position])
        except BrokenProcessPool:
            pool.shutdown()
            pool = _new_pool()
            future = pool.submit(work, items[position])
        running[future] = position, pool

    try:
        for _ in range(min(jobs, len(items))):
            start_next(_new_pool())
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                position, pool = running.pop(future)
                start_next(pool)
                died = isinstance(future.exception(), BrokenProcessPool)
                yield position, None if died else future.result()
    finally:
        for _, pool in running.values():
            pool.shutdown(cancel_futures=True)


def _new_pool() -> ProcessPoolExecutor:
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(1, context, _prepare_worker)


def _prepare_worker() -> None:
    # Each file leaves its writer as garbage, which slows the next ones if it piles up.
    gc.set_threshold(10_000)
    # On Ctrl+C a worker finishes its file, and leaves the stopping to the main process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # numpy reads these when the first item loads it.
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")

"""Clocks and memory gauges that the benchmarks share."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from threading import Event, Thread

import psutil


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median wall time."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return median(timings)


@contextmanager
def memory_watch(pid: int) -> Iterator[list[float]]:
    """A list that gains the process's resident megabytes every 20 ms."""
    process, readings, stop = psutil.Process(pid), [0.0], Event()

    def watch() -> None:
        while not stop.wait(0.02):
            readings.append(process.memory_info().rss / 1e6)

    watcher = Thread(target=watch)
    watcher.start()
    try:
        yield readings
    finally:
        stop.set()
        watcher.join()

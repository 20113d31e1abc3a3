"""Timing commands on a machine whose speed swings: they take turns, so a swing slows all alike."""

import os
import select
import subprocess
import sys
import time
from contextlib import suppress

import psutil

_TURN_SECONDS = 0.5


class _Timed:
    def __init__(self, command: list[str], share: float) -> None:
        self._command, self._turn, self.seconds = command, share * _TURN_SECONDS, 0.0
        self._process: psutil.Popen | None = None
        self._paused: list[psutil.Process] = []

    def has_ended_in_its_turn(self) -> bool:
        started = time.perf_counter()
        self.resume()
        self._process = self._process or psutil.Popen(self._command, stdout=subprocess.DEVNULL)
        with open(os.pidfd_open(self._process.pid)) as end:
            has_ended = bool(select.select([end], [], [], self._turn)[0])
        if has_ended and self._process.wait():
            sys.exit(f"{' '.join(self._command)} failed.")
        if not has_ended:
            self._process.suspend()  # first, so that it starts no other
            self._paused = [*self._process.children(recursive=True), self._process]
            for process in self._paused:
                with suppress(psutil.NoSuchProcess):
                    process.suspend()
        self.seconds += time.perf_counter() - started
        return has_ended

    def resume(self) -> None:
        while self._paused:
            with suppress(psutil.NoSuchProcess):
                self._paused.pop().resume()


def seconds_in_turns(*commands: tuple[list[str], float]) -> list[float]:
    """The wall time of each one's own turns, in which it has the whole machine.

    With each comes the length of its turns against the others', so that all end about together.
    """
    running = timed = [_Timed(*command) for command in commands]
    try:
        while running:
            running = [one for one in running if not one.has_ended_in_its_turn()]
    finally:
        for one in timed:
            one.resume()  # a paused process would never end
    return [one.seconds for one in timed]

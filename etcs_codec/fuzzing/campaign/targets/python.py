"""A target in this process.

Jobs run on a second thread, which this one watches. A thread that is stuck in the target is told
to exit and is left behind, which needs no signals and so works on Windows too.
"""

import ctypes
import importlib.util
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from functools import reduce
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from types import ModuleType
from typing import Any

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.targets import (
    CALLS,
    MOST_REPLIES,
    T,
    Target,
    Unreachable,
    flood,
    read_call,
)
from etcs_codec.text import shown

_GLANCE = 0.05  # seconds between two looks at the worker
_START_UP = 10  # times the time-out, for making a target


def load_factory(name: str) -> Callable[[], Any]:
    """From `module:name` or `file.py:name`."""
    source, _, attribute = name.rpartition(":")
    if not source or not attribute:
        raise EtcsError(f"expected module:name or file.py:name, found {shown(name)}")
    is_file = source.endswith(".py")
    folder = os.path.dirname(os.path.abspath(source)) if is_file else os.getcwd()
    if folder not in sys.path:
        sys.path.insert(0, folder)
    first, *rest = attribute.split(".")
    try:
        names = vars(_module_at(source) if is_file else importlib.import_module(source))
        factory: Callable[[], Any] | None = reduce(getattr, rest, names.get(first))
    except (Exception, SystemExit) as error:
        raise EtcsError(f"cannot load {source}: {type(error).__name__}: {error}") from None
    if not callable(factory):
        raise EtcsError(f"{source} has no class or function {shown(attribute)}")
    return factory


def _module_at(path: str) -> ModuleType:
    spec = importlib.util.spec_from_file_location("etcs_fuzz_target", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class _Worker(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="etcs fuzz target", daemon=True)
        self.jobs: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self.due: float | None = None  # while it is in the target
        self.dismissed = False
        self.start()

    def run(self) -> None:
        while item := self.jobs.get():
            job, outcome = item
            try:
                outcome.set_result(job())
            except BaseException as error:
                outcome.set_exception(error)

    def dismiss(self) -> None:
        self.dismissed = True
        self.jobs.put(None)
        if self.due is not None and hasattr(ctypes, "pythonapi"):
            thread, error = ctypes.c_ulong(self.ident or 0), ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)

    def stack(self) -> str:
        frame = sys._current_frames().get(self.ident or 0)
        return _described(traceback.extract_stack(frame)) if frame else ""


def _described(stack: list[traceback.FrameSummary]) -> str:
    """The part of a stack that is the target's."""
    ours = max((n for n, frame in enumerate(stack) if frame.filename == __file__), default=-1)
    return "".join(traceback.format_list(stack[ours + 1 :][-20:]))


class PythonTarget(Target):
    def __init__(self, role: str, timeout: float, factory: Callable[[], Any]) -> None:
        super().__init__(role, timeout)
        self._factory = factory
        self._unit: Any = None
        self._worker: _Worker | None = None

    def run(self, job: Callable[[], T]) -> T:
        worker = self._worker = self._worker or _Worker()
        outcome: Future[T] = Future()
        worker.jobs.put((job, outcome))
        while True:
            try:
                outcome.exception(_GLANCE)
            except TimeoutError:
                if (due := worker.due) is not None and time.monotonic() > due:
                    fault = self._hang(worker.stack())
                    self.close()
                    raise fault from None
            else:
                return outcome.result()

    def close(self) -> None:
        if self._worker:
            self._worker.dismiss()
        self._worker = self._unit = None

    def start(self) -> list[bytes]:
        try:
            self._call(self._make, patience=_START_UP)
        except Fault as fault:
            raise Unreachable(f"the target cannot be made: it {fault.text}") from None
        for method in ("receive", "start") if self.role == "obu" else ("receive",):
            if not callable(getattr(self._unit, method, None)):
                raise Unreachable(f"the target has no method {method}()")
        self.takes_balises = self.role == "obu" and hasattr(self._unit, "balise")
        self.calls = frozenset(name for name in CALLS if callable(getattr(self._unit, name, None)))
        return self._call(self._unit.start) if self.role == "obu" else []

    def send(self, message: bytes, frame_fault: str = "", waits: bool = True) -> list[bytes]:
        return self._call(lambda: self._unit.receive(message))

    def balise(self, telegram: bytes) -> list[bytes]:
        return self._call(lambda: self._unit.balise(telegram))

    def call(self, line: str) -> list[bytes]:
        name, arguments = read_call(line)
        return self._call(lambda: getattr(self._unit, name)(*arguments))

    def _make(self) -> None:
        self._unit = self._factory()

    def _call(self, method: Callable[[], Any], patience: int = 1) -> list[bytes]:
        worker = threading.current_thread()
        assert isinstance(worker, _Worker)
        worker.due = time.monotonic() + self.timeout * patience
        try:
            if worker.dismissed:
                raise SystemExit
            given = method()
            if isinstance(given, bytes | bytearray):
                given = [given] if given else []
            replies = list(islice(given or (), MOST_REPLIES + 1))
        except ConnectionError as error:
            raise Fault("dropped-link", "drops the connection", detail=str(error)) from None
        except (Exception, SystemExit) as error:
            raise _crash(error) from None
        finally:
            worker.due = None
        if worker.dismissed:
            raise SystemExit
        if len(replies) > MOST_REPLIES:
            raise flood()
        for reply in replies:
            if not isinstance(reply, bytes | bytearray):
                raise EtcsError(f"the target must return a list of bytes, not of {shown(reply)}")
        return [*map(bytes, replies)]


def _crash(error: BaseException) -> Fault:
    stack, name = traceback.extract_tb(error.__traceback__), type(error).__name__
    # Where a recursion runs out of room is chance.
    last = stack[len(stack) // 2 if isinstance(error, RecursionError) else -1]
    where = f"{name} in {last.name} of {Path(last.filename).name}"
    detail = f"{_described(stack)}{name}: {error}"[:8000]
    words = "".join(f": {line[:200]}" for line in str(error).splitlines()[:1])
    text = f"raises {where}, line {last.lineno}{words}"
    return Fault("crash", text, key=f"{where}: {last.line}", detail=detail)

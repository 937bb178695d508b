"""All the server's tabs: how often each may draw, and letting go of those that have closed."""

import ctypes
import gc
import logging
import platform
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

if TYPE_CHECKING:
    from pbpviz.ui.visit import Visit

LOOK_SECONDS, LONGEST_WAIT_SECONDS = 2, 3
YOUNG_OBJECTS = 10_000  # between garbage collections, each of which stops every viewer
# Long enough for a laptop to find the network again.
CLOSED_SECONDS = 20
# A tab that is out of sight stops at once, but keeps its draws while its owner reads the mail.
HIDDEN_SECONDS = 1800

_visits: dict[str, "Visit"] = {}
_lock = threading.Lock()
_drawing = threading.RLock()
_watcher: threading.Thread | None = None


def join(visit: "Visit") -> None:
    global _watcher
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return
    with _lock:
        _visits[context.session_id] = visit
        if _watcher is None:
            _watcher = threading.Thread(target=_watch, name="pbpviz-crowd", daemon=True)
            _watcher.start()
            gc.set_threshold(YOUNG_OBJECTS, 20, 20)


@contextmanager
def turn_to_draw() -> Iterator[None]:
    """Pages that draw at the same time spend much of it fighting for the GIL, so they queue.

    After a long wait a page goes ahead anyway, so that one slow page cannot stop the rest.
    """
    has_turn = _drawing.acquire(timeout=LONGEST_WAIT_SECONDS)
    try:
        yield
    finally:
        if has_turn:
            _drawing.release()


def at_work() -> int:
    """A third of the open tabs, if that is more: a class may be about to press Run together."""
    with _lock:
        in_sight = [visit for visit in _visits.values() if not visit.is_hidden]
    return max(sum(visit.is_at_work for visit in in_sight), len(in_sight) // 3)


def _watch() -> None:
    closed_at: dict[str, float] = {}
    has_garbage = False
    while True:
        time.sleep(LOOK_SECONDS)
        if has_garbage:  # A closed session is all cycles, which Python may leave for minutes.
            gc.collect()
            _return_memory()
        server, now, has_garbage = runtime.get_instance(), time.monotonic(), False
        with _lock:
            tabs = list(_visits)
        for tab in tabs:
            try:
                if server.is_active_session(tab):
                    closed_at.pop(tab, None)
                    has_garbage |= _visits[tab].rest_if_hidden_for(HIDDEN_SECONDS)
                elif now - closed_at.setdefault(tab, now) >= CLOSED_SECONDS:
                    del closed_at[tab]
                    has_garbage = True
                    _close(server, tab)
            except Exception:  # One tab's fault must not end the watch on the others.
                logging.getLogger(__name__).exception("A tab could not be put to rest")


def _return_memory() -> None:
    """glibc keeps what threads have freed, unless it is asked to hand it back."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)


def _close(server: runtime.Runtime, tab: str) -> None:
    with _lock:
        visit = _visits.pop(tab)
    visit.rest(for_good=True)
    # Streamlit would keep its uploads and pages until some other tab closed, minutes later.
    server._get_async_objs().eventloop.call_soon_threadsafe(server.close_session, tab)

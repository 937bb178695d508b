"""Compiled kernels on disk, where all of a user's processes share them."""

import hashlib
import inspect
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numba
import platformdirs
from filelock import FileLock
from numba.core.dispatcher import Dispatcher
from numba.core.types import Type

_PACKAGE = Path(__file__).parent
_KERNEL_FILES = ("compiled.py", "callee.py", "elementary.py")
_KERNEL_FOLDERS = ("couplings", "samplers", "models")


def folder_for(name: str, variant: Sequence[type] = ()) -> Path:
    # numba misses a change to a callee in another file, so the name holds a hash of all sources.
    sources = {_PACKAGE / file for file in _KERNEL_FILES}
    sources.update(Path(inspect.getfile(kind)) for kind in variant)
    for folder in _KERNEL_FOLDERS:
        sources.update((_PACKAGE / folder).rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("pbpviz")
    return Path(root, "-".join([name, *(kind.__name__ for kind in variant), digest[:12]]))


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def keep_on_disk(dispatcher: Dispatcher, folder: Path) -> None:
    if not is_writable(folder):
        return  # Each process then compiles afresh.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual

    load_or_compile = dispatcher.compile

    def compile_once(signature: tuple[Type, ...]) -> object:
        """If another process is compiling this kernel, wait for it, and load what it made."""
        with FileLock(folder / "lock"):
            return load_or_compile(signature)

    dispatcher.compile = compile_once  # type: ignore[method-assign, assignment]

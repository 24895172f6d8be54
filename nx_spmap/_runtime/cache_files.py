"""The files of compiled kernels. One that is absent, damaged or cannot be written is a miss."""

import hashlib
import os
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from nx_spmap._runtime.fingerprints import PACKAGE, fingerprint

_DIGEST_BYTES = hashlib.sha256().digest_size


class Entry(NamedTuple):
    module: str
    function: str
    version: str  # of the code: a new one replaces the old
    variant: str  # the argument types and the machine: these stand side by side

    @property
    def file_name(self) -> str:
        return "-".join(self).replace("<locals>.", "") + ".nbc"


def load(entry: Entry) -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / entry.file_name).read_bytes()
            if stored[:_DIGEST_BYTES] == _digest(entry, stored[_DIGEST_BYTES:]):
                return stored[_DIGEST_BYTES:]
    return None


def save(entry: Entry, content: bytes) -> None:
    for folder in _folders():
        draft = folder / f"{entry.file_name}.{uuid.uuid4().hex[:8]}"  # others must never read half a file
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_digest(entry, content) + content)
            draft.replace(folder / entry.file_name)
        except OSError:
            _remove(draft)
        else:
            _remove_stale(folder, entry)
            return


def _digest(entry: Entry, content: bytes) -> bytes:
    return hashlib.sha256(entry.file_name.encode() + content).digest()


def _folders() -> list[Path]:
    """NUMBA_CACHE_DIR if it is set; or else beside the package, and failing that in the user's cache."""
    own = f"kernels.{sys.implementation.cache_tag}"
    shared = Path("nx_spmap", f"{own}.{fingerprint(str(PACKAGE))}")  # two installations must not evict each other
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [chosen / shared]
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return [PACKAGE / "__pycache__" / own, *([home / shared] if os.path.isabs(home) else [])]


def _remove_stale(folder: Path, saved: Entry) -> None:
    """Other versions of the kernel just saved, and kernels that no longer exist."""
    _remove_numbas_files()
    own = saved.file_name.split("-")
    for path in folder.glob("*-*-*-*.nbc*"):
        module, function, version = path.name.split("-")[:3]
        if ([module, function] == own[:2] and version != saved.version) or _is_gone(module, function):
            _remove(path)


def _is_gone(module: str, function: str) -> bool:
    if module in sys.modules:
        return not hasattr(sys.modules[module], function.partition(".")[0])
    return not PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py").exists()


@cache
def _remove_numbas_files() -> None:
    """An upgrade by pip leaves behind any files of numba's own cache."""
    for path in PACKAGE.glob("**/__pycache__/*.nb[ci]"):
        _remove(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()

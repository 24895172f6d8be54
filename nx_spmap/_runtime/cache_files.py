"""The files of compiled kernels. A file that is absent, damaged or cannot be written is just a cache miss."""

import hashlib
import os
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from nx_spmap._runtime.fingerprints import PACKAGE, fingerprint

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class Entry(NamedTuple):
    """The key of one compiled kernel."""

    module: str
    function: str
    version: str  # a hash of the code; saving a new version deletes the old ones
    variant: str  # a hash of the argument types and the machine; variants are kept side by side

    @property
    def file_name(self) -> str:
        return "-".join(self).replace("<locals>.", "") + ".nbc"


def load(entry: Entry) -> bytes | None:
    """Return what was saved under this key, or None if no folder holds an intact copy."""
    for folder in _cache_folders():
        with suppress(OSError):
            stored = (folder / entry.file_name).read_bytes()
            content = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == _checksum(entry, content):
                return content
    return None


def save(entry: Entry, content: bytes) -> None:
    """Write to the first folder that allows it, if any does."""
    for folder in _cache_folders():
        # Write under another name and then rename, so that no other process reads half a file.
        temporary = folder / f"{entry.file_name}.{uuid.uuid4().hex[:8]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(_checksum(entry, content) + content)
            temporary.replace(folder / entry.file_name)
        except OSError:
            _remove(temporary)
        else:
            _remove_stale_files(folder, entry)
            return


def _checksum(entry: Entry, content: bytes) -> bytes:
    return hashlib.sha256(entry.file_name.encode() + content).digest()


def _cache_folders() -> list[Path]:
    """NUMBA_CACHE_DIR if it is set. Otherwise a folder inside the package, and then one in the user's cache."""
    name = f"kernels.{sys.implementation.cache_tag}"
    # Outside the package the name also identifies the installation, so that two do not evict each other's files.
    subfolder = Path("nx_spmap", f"{name}.{fingerprint(str(PACKAGE))}")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen:
        return [chosen / subfolder]
    folders = [PACKAGE / "__pycache__" / name]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    if os.path.isabs(user_cache):  # it is not if the user has no home
        folders.append(user_cache / subfolder)
    return folders


def _remove_stale_files(folder: Path, saved: Entry) -> None:
    """Delete the other versions of the kernel just saved, and the files of kernels that no longer exist."""
    saved_module, saved_function = saved.file_name.split("-")[:2]
    for path in folder.glob("*-*-*-*.nbc*"):
        module, function, version = path.name.split("-")[:3]
        is_same_kernel = module == saved_module and function == saved_function
        is_outdated = is_same_kernel and version != saved.version
        if is_outdated or not _kernel_exists(module, function):
            _remove(path)


def _kernel_exists(module: str, function: str) -> bool:
    """Of a module that is not imported, we can only ask whether its file is still there."""
    if module in sys.modules:
        outermost_function = function.partition(".")[0]
        return hasattr(sys.modules[module], outermost_function)
    source_file = PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    return source_file.exists()


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()

"""Refuse a job that would not fit in memory, before it allocates."""

from nx_spmap._runtime.limits import usable_bytes

_USABLE_SHARE = 0.5  # the caller's own data and other programs need the rest
_NEGLIGIBLE_BYTES = 1 << 20  # asking the system would take longer than such a job


def require_memory(needed_bytes: float, job: str, remedy: str) -> None:
    """Raise a ValueError that names the `job` and its `remedy`, if it needs over half of the usable memory."""
    if needed_bytes <= _NEGLIGIBLE_BYTES:
        return
    limit = _USABLE_SHARE * usable_bytes()
    if needed_bytes > limit:
        raise ValueError(
            f"{job} would need {needed_bytes / 1e9:,.2f} GB of memory, and the limit is {limit / 1e9:,.2f} GB "
            f"(half of what this process may use); {remedy}"
        )

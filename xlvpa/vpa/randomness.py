"""Seeds for runs that were given none."""

import secrets

_SEEDS = 10**9


def new_seed() -> int:
    """A random seed, short enough to read off a sheet and type again."""
    return secrets.randbelow(_SEEDS)

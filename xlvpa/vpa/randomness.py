import secrets

_SEEDS = 10**9


def new_seed() -> int:
    """Short enough to read off a sheet and type again."""
    return secrets.randbelow(_SEEDS)

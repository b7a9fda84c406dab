"""What every command, button and cell uses for a seed, replicates or peels that are not set."""

#: Fixed, so that every press and every cell gives the same figures.
SEED = 1
REPLICATES = 1000
PEELS = 4

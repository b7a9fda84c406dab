"""The work of a bootstrap: drawing replicates, refitting them, and saying what they cover."""

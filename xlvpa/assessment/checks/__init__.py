"""The checks of an assessment: each a pass or a caution, with a sentence on what to do."""

"""The known ways in which the add-in fails, each with its remedy."""

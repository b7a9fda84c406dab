"""How people type years, ages, totals and headers: the one reader of tables."""

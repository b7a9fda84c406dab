"""Spawners and recruits: the curve, how it is fitted, and how recruits vary about it."""

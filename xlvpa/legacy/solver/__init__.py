"""Solver models stored in workbooks: reading them, and solving them again without Excel."""

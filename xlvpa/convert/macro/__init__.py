"""Workbooks of the VBA program of Watari (2006): recomputing them, and comparing the results."""

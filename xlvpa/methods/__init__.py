"""The mathematics of the analyses around a VPA, one to a module."""

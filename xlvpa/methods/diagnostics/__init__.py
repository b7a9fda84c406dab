"""Whether a fitted VPA can be relied on."""

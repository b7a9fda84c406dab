"""The stock run forward in time under a plan of management."""

"""From rings and aged samples to catch at age."""

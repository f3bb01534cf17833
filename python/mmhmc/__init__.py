"""Python's side of mmhmc."""

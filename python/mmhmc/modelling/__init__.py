"""A user's model, as expressions of its parameters."""

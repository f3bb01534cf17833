"""From a model's expressions to a plug-in."""

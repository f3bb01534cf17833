"""The figures and the page of mmhmc-report."""

"""From core to running Python code."""

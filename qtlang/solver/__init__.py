"""Simplification and improvement, after M. P. Jones, *Simplifying and Improving Qualified Types*."""

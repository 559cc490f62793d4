"""Paradigms: the cells of a class, and the realization rules that fill them."""

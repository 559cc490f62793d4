"""Finite automata and multi-tape relations. Nothing here knows of feature structures."""

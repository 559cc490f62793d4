"""Experiments: what a change to a lexicon does to its forms."""

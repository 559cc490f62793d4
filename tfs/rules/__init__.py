"""Templates and two-level rules: as state types for the unifier, and as automata."""

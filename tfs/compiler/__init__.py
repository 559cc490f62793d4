"""Types and lexicons to automata, the compiled file, and the cross-check."""

"""Whether two automata, rules or classes admit the same words, decided by their acceptors."""

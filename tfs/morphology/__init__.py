"""Templates, rules, paradigms and entries: the unifier's reading of a lexicon."""

"""The faults of a lexicon as a whole: of its classes, its rules and its entries."""

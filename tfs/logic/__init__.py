"""The feature logic: hierarchy, feature structures, unification, solving, explanation."""

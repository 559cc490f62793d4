"""Questions about a lexicon, each answered by a report."""

"""To which class does a word belong? The lexicon, run backwards from a few of its forms."""

"""The workbench: a lexicon in the browser."""

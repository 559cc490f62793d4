"""The public face of a lexicon. Import its names from `tfs`."""

"""The promises to users of release 0.1.0, tested against what `record.py` took down from it."""

"""How a form comes about, and why another does not."""

"""Templates and hand-written states compiled to minimal acceptors, for the backend."""

"""Ordered rules in the product's sound step.

`cascade` composes the rules' transducers, as far as words reach. `sounds` puts that in front of the
two-level rules, so that the product still reads pairs of a lexical and a surface symbol, and what
is built on it need not know of the levels between. `compiler.levels` finds them again for one
derivation.
"""

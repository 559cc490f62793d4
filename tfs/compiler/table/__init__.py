"""The lookup table: the product projected on the surface, and determinized.

`steps` rewrites the word graph so that entries share tries of their stems and no stack is needed,
`machine` runs those steps through the sound rules, and `building` hands both to the kernel.
`citations` finds the lemmas of formed words in it. For export, `flattening` and `cited_words` turn
it into a plain transducer.
"""

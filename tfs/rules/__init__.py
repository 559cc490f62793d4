"""Templates and two-level rules: as state types for the unifier, and as automata.

- A **template** is a regular expression between slashes, such as `/ ?* Vowel /`. `templates` reads
  it as a **language**, a tree of the nodes in `regular`. `states` does the same for a state that is
  written by hand with EDGE and NEXT, and `twolc` for the rules of a twolc file.
- A **pair** is a lexical symbol with its surface realization. German *betet* is the pairs
  `b e t +:e t`. A word's **feasible** pairs are the identity pairs and those that its templates
  **license**, by naming them outside a context.
- A **two-level rule** has a **centre**, an **arrow** and **contexts**: `%+:e <=> [t|d] _ [s|t]`. In
  a formed word it is **scoped**: its centre lies in the morphs that it **governs**.
- A **splice** joins lists, as in `/ #stem %+ #ending /`. A **slot** stands for one of an entry's
  strings, so that a class is solved once for all its stems.

`theory` puts templates into the logic. From the language on, the two engines share nothing:

    unifier:  `bans` reads the arrow, `derivatives` finds the states, `state_types` makes them types
    backend:  `compiled.arrows` reads the arrow, `compiled.languages` builds a minimal acceptor

Here both decide that *bet+t* may surface as *betet* and not as *bett*:

>>> from tfs.rules.compiled.alphabet import Alphabet
>>> from tfs.rules.compiled.languages import compile_language
>>> from tfs.rules.derivatives import Derivatives, Probe
>>> from tfs.rules.templates import TemplateReader
>>> from tfs.syntax.tdl import parse_term
>>> template, source = parse_term("/ %+:e <=> [t|d] _ [s|t] /", "<example>")
>>> reader = TemplateReader(lambda *no_names: None, source, pairs=True)
>>> rule = reader.read(template.expression)
>>> reader.licensed
{('+', 'e')}
>>> betet = [*zip("bet+t", "betet")]
>>> bett = [*betet[:3], ("+", ""), ("t", "t")]

>>> terms = Derivatives()
>>> def derives(word):
...     state = terms.term(rule)
...     for lexical, surface in word:
...         state = terms.derive(state, Probe(lexical, surface, is_pair=True))
...     return terms.nullable(state)
>>> derives(betet), derives(bett)
(True, False)

>>> alphabet = Alphabet.of_pairs([("+", "e"), ("+", "")], [rule])
>>> acceptor = compile_language(rule, alphabet)
>>> [acceptor.accepts([*map(alphabet.label, word)]) for word in (betet, bett)]
[True, False]
"""

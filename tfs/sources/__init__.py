"""The kinds of file that `tfs.load` reads, each as a small class with the same methods.

A *source* holds what was read, keeps what has been worked out from it, and hands each command to
the tool that suits its kind. `LexiconSource` is a lexicon in TDL. Every other kind overrides what
it does differently, and refuses what it cannot do with a message that says why.

`german.tfsc`, for example, opens as a `CompiledFile`. It analyzes *Häuser* from its own tables,
and refuses `query`, since the types were left behind when it was compiled.

To add a kind, subclass `LexiconSource` and name the class in `opening.open_source`.
"""

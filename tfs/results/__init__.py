"""What the methods of a `Lexicon` give back. Users import these classes from `tfs`.

A *result* holds what a tool found, and presents it on request as text, JSON, a picture or a
notebook's HTML. That is why results stand above `tfs.render`, while the tools stand below it. A
result that needs no renderer, such as `Findings` or `Score`, lives with its tool.

`query("1sg")` gives an `Answer`. Its verdict is known at once, and its solutions, each a
`Structure`, are worked out when they are first read.
"""

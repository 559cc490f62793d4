"""Lexical rules as DELPH-IN grammars write them: affix patterns, irregs.tab, unary rules."""

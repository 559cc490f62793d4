"""`tfs compare`: whether two automata, rules or classes admit the same words.

The two terms are the **operands**, and `operands` decides what kind they are. A **witness** is a
shortest word that one admits and the other does not. In `krieger`, `adjective` admits *a+st* as
*aest*, which `verb` rejects by its rule `epenth-3`. The **verdict** is the relation between the
two, with the witnesses of each side.

    automata.py                states and templates
    words.py, cells.py         rules, classes and formations, cell by cell and with any stem
    matching.py                which cell of one side corresponds to which of the other
    judge.py, witnesses.py     the witnesses of a cell, and the rules that reject them
    contrast.py                the search for them, with both paradigms run side by side
    cascade.py, order.py       whether one ordered rule feeds or bleeds another
    types.py                   all other terms, as feature structures
"""

"""A contract for import-linter: no module imports itself, by however long a way.

The built-in contract compares siblings, and so misses a circle between a package's `__init__` and
one of its own modules.
"""

import networkx as nx
from importlinter import Contract, ContractCheck, output


class NoCircles(Contract):
    def check(self, graph, verbose):
        imports = nx.DiGraph(
            (module, imported)
            for module in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(module))
        )
        knots = (knot for knot in nx.strongly_connected_components(imports) if len(knot) > 1)
        circles = [nx.find_cycle(imports.subgraph(knot)) for knot in knots]
        return ContractCheck(kept=not circles, metadata={"circles": circles})

    def render_broken_contract(self, check):
        for circle in check.metadata["circles"]:
            output.print_error(" -> ".join([circle[0][0], *(imported for _, imported in circle)]))

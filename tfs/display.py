"""What lets a result of any layer show itself in a notebook.

`Forms` and `Failure` are made far below the code that writes HTML, and cannot import it. So the
package's own `__init__`, which stands above both, hands the renderer down.
"""

# This module is read before `tfs` can answer Ctrl-C, so it imports nothing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_renderers: "list[Callable[[object], str]]" = []


def render_with(renderer: "Callable[[object], str]") -> None:
    _renderers[:] = [renderer]


class Displayed:
    __slots__ = ()

    def _repr_html_(self) -> str:
        return _renderers[0](self)

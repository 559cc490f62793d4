"""What lets a result of any layer show itself in a notebook."""


class Displayed:
    __slots__ = ()

    def _repr_html_(self) -> str:
        # Only a notebook calls this, so it is the one import that may run up the layers.
        from tfs.api.notebook import html

        return html(self)

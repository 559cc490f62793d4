"""Results as HTML, for Jupyter."""

from __future__ import annotations

from html import escape


def html(result: object) -> str:
    return f"<pre>{escape(str(result))}</pre>"

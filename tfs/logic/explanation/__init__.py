"""Why a description is inconsistent, worked out only when someone asks."""

from tfs.logic.explanation.replay import explain, explain_definition

__all__ = ["explain", "explain_definition"]

"""HTML, for the workbench and for notebooks."""

"""Print pyproject.toml's dependencies, each pinned to its lower bound, as pip reads them.

`build` gives those that build the package, and `run` those that a user may install with it.
"""

import re
import sys
import tomllib
from pathlib import Path


def pinned(requirement):
    versions, semicolon, marker = requirement.partition(";")
    found = re.match(r"([\w.\[\]-]+).*>=\s*([\w.]+)", versions)
    if not found:
        sys.exit(f"pyproject.toml gives no lower bound for {requirement}; add one with >=")
    return f"{found[1]}=={found[2]}{semicolon}{marker}"


settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
project = settings["project"]
extras = project["optional-dependencies"]
for_users = [each for name in extras if name not in ("test", "lint") for each in extras[name]]
requirements = {
    "build": settings["build-system"]["requires"],
    "run": project["dependencies"] + for_users,
}
print(*map(pinned, requirements[sys.argv[1]]), sep="\n")

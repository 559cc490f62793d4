"""Headless Neovim, set up with the lines of the manual."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

MANUAL = Path(__file__).parents[2] / "docs" / "editors.md"


class Editor:
    def __init__(self, nvim, folder):
        self.folder, init = folder, folder / "init.lua"
        init.write_text(re.search(r"```lua\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1])
        driver = Path(__file__).with_name("driver.lua")
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        homes = {f"XDG_{kind}_HOME": str(folder / "home") for kind in ("CACHE", "STATE", "DATA")}
        self._process = subprocess.Popen(
            [nvim, "--headless", "-i", "NONE", "-u", init, "-c", f"luafile {driver}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, **homes, "PATH": path},
            encoding="utf-8",
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate(timeout=30)

    def call(self, *call):
        print(json.dumps(call), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        assert answer["ok"], answer["result"]
        return answer.get("result")

    def open(self, file):
        assert self.call("open", file)

    def text(self, file):
        return "\n".join(self.call("lines", file))

    def type(self, file, text):
        """Put this in place of the buffer's text, and do not save it."""
        self.call("replace", file, 0, -1, text.split("\n"))

    def diagnostics(self, file, having=None, lacking=None):
        return self.call("diagnostics", file, having or lacking, bool(having))

    def ask(self, file, method, marked, **params):
        """A request with the cursor at the ‸ of `marked`, which is some of the file's text."""
        text = self.text(file)
        before = text[: text.index(marked.replace("‸", "")) + marked.index("‸")].split("\n")
        method = method if "/" in method else f"textDocument/{method}"
        place = len(before) - 1, len(before[-1].encode())
        answer = self.call("request", file, method, *place, params)
        return answer["err"]["message"] if answer.get("err") else answer.get("result")

    def hover(self, file, marked):
        texts = (self.ask(file, "hover", marked)["contents"]["value"] for _ in range(40))
        return next(text for text in texts if "hover again" not in text)

    def log(self):
        return "".join(path.read_text() for path in self.folder.glob("home/**/lsp.log"))

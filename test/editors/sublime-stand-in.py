"""Runs each palette entry of the Sublime package on stand-ins for Sublime and LSP, and prints what it sends.

Arguments: the package's folder, a file's URI, the caret's line and column, and the answer to phptest/names.
"""

import json
import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace as Thing

package, uri, line, column, names = sys.argv[1:]
sent = []


def execute_command(params):
    sent.append(["workspace/executeCommand", params])
    return Thing(then=lambda _: None)


def send_request(request, on_result):
    sent.append(request)
    if request[0] == "phptest/names":
        on_result(json.loads(names))


class Command:
    view = Thing(sel=lambda: [Thing(b=0)], rowcol_utf16=lambda _: (int(line), int(column)))
    window = Thing(show_quick_panel=lambda items, choose: choose(0))

    def session(self):
        return Thing(execute_command=execute_command, send_request=send_request)

    session_by_name = session


class TextCommand(Command):
    pass


sys.modules["sublime"] = sys.modules["LSP"] = Thing()
sys.modules["LSP.plugin"] = Thing(
    Error=Exception,
    LspPlugin=object,
    LspTextCommand=TextCommand,
    LspWindowCommand=Command,
    Request=lambda method, params, view=None: [method, params],
    Session=object,
    uri_from_view=lambda _: uri,
)
plugin = runpy.run_path(str(Path(package, "plugin.py")))

by_caption = {}
for entry in json.loads(Path(package, "LSP-phptest.sublime-commands").read_text("utf-8")):
    if entry["command"] != "edit_settings":
        command = plugin[re.sub("(?:^|_)(.)", lambda found: found[1].upper(), entry["command"]) + "Command"]()
        edit = [None] if isinstance(command, TextCommand) else []
        command.run(*edit, **entry.get("args", {}))
        by_caption[entry["caption"].replace("PHP Test: ", "")] = sent[-1]
print(json.dumps(by_caption))

"""Runs the Sublime package on stand-ins for Sublime and LSP, and prints what it sends and what it does in the window.

Arguments: the package's folder, a file's URI, the caret's line and column, and the answer to phptest/names.
Standard input: the package's settings, and the server's notifications to pass to it.
"""

import json
import re
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace as Thing
from typing import Any

package, uri, line, column, names = sys.argv[1:]
given = json.load(sys.stdin)
sent: list[Any] = []
done: dict[str, Any] = {"saved": []}
panel_settings: dict[str, Any] = {}
promise = Thing(then=lambda _: None)
handlers: dict[str, Callable[..., Any]] = {}


def handler_of(name: str) -> Callable[[Any], Any]:
    return lambda function: handlers.setdefault(name, function)


def file_view(name: str | None, is_dirty: bool) -> Thing:
    def save(command: str, arguments: dict[str, Any]) -> None:
        view.is_dirty = lambda: False
        done["saved"].append(name)

    view = Thing(file_name=lambda: name, is_dirty=lambda: is_dirty, run_command=save)
    return view


panel = Thing(
    settings=lambda: panel_settings,
    set_read_only=lambda _: None,
    run_command=lambda _, arguments: done.update(panel=done["panel"] + arguments["characters"]),
)
views = [file_view("changed.php", True), file_view("same.php", False), file_view(None, True)]
window = Thing(
    views=lambda: views,
    show_quick_panel=lambda items, choose: choose(0),
    create_output_panel=lambda _: done.update(panel="") or panel,
    find_output_panel=lambda _: panel,
    run_command=lambda _, arguments: done.update(shown=arguments["panel"]),
)


def send_request(request: list[Any], on_result: Callable[[Any], None] | None = None) -> Thing:
    sent.append(request)
    if on_result and request[0] == "phptest/names":
        on_result(json.loads(names))
    return promise


def execute_command(params: dict[str, Any]) -> Thing:
    if handle := handlers.get(params["command"]):
        return handle(plugin, params["arguments"])
    return send_request(["workspace/executeCommand", params])


session = Thing(window=window, execute_command=execute_command, send_request=send_request, send_request_task=send_request)


class Command:
    view = Thing(sel=lambda: [Thing(b=0)], rowcol_utf16=lambda _: (int(line), int(column)))
    window = window

    def session(self) -> Thing:
        return session

    session_by_name = weaksession = session


class TextCommand(Command):
    pass


sys.modules["sublime"] = Thing(load_settings=lambda _: given["settings"], set_timeout_async=lambda work: work())
sys.modules["LSP"] = Thing()
sys.modules["LSP.plugin"] = Thing(
    Error=Exception,
    LspPlugin=Command,
    LspTextCommand=TextCommand,
    LspWindowCommand=Command,
    Promise=Thing(packaged_task=lambda: (promise, None)),
    Request=lambda method, params, view=None: [method, params],
    Session=object,
    command_handler=handler_of,
    notification_handler=handler_of,
    uri_from_view=lambda _: uri,
)
module = runpy.run_path(str(Path(package, "plugin.py")))
plugin = module["PhptestPlugin"]()

by_caption = {}
for entry in json.loads(Path(package, "LSP-phptest.sublime-commands").read_text("utf-8")):
    if entry["command"] != "edit_settings":
        command = module[re.sub("(?:^|_)(.)", lambda found: found[1].upper(), entry["command"]) + "Command"]()
        edit = [None] if isinstance(command, TextCommand) else []
        command.run(*edit, **entry.get("args", {}))
        by_caption[entry["caption"].replace("PHP Test: ", "")] = sent[-1]

del done["shown"]
for method, params in given["notifications"]:
    handlers[method](plugin, params)
if "panel" in done:
    done["frames"] = re.findall(panel_settings["result_file_regex"], done["panel"], re.MULTILINE)
print(json.dumps({"palette": by_caption, "window": done}))

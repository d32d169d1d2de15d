from __future__ import annotations

from typing import Any

import sublime
from LSP.plugin import Error, LspPlugin, LspTextCommand, LspWindowCommand, Request, Session, uri_from_view


class PhptestPlugin(LspPlugin):
    pass


def plugin_loaded() -> None:
    PhptestPlugin.register()


def plugin_unloaded() -> None:
    PhptestPlugin.unregister()


def tell(text: str) -> None:
    sublime.status_message(f"phptest: {text}")


def execute(session: Session, command: str, *arguments: Any) -> None:
    answer = session.execute_command({"command": command, "arguments": list(arguments)})
    answer.then(lambda result: tell(str(result)) if isinstance(result, Error) else None)


def position_of(view: sublime.View) -> dict[str, int]:
    line, character = view.rowcol_utf16(view.sel()[0].b if len(view.sel()) else 0)
    return {"line": line, "character": character}


class LspPhptestCommand(LspWindowCommand):
    """Sends a command that needs no file, so that it works from any view."""

    def run(self, command: str) -> None:
        if session := self.session():
            execute(session, command)


class LspPhptestHereCommand(LspTextCommand):
    """Sends a command for what is at the caret, or for the whole file. LSP's lsp_execute can't nest a line."""

    def run(self, edit: sublime.Edit, command: str, whole_file: bool = False, event: dict | None = None) -> None:
        if session := self.session_by_name():
            line = {} if whole_file else {"line": position_of(self.view)["line"]}
            execute(session, command, {"uri": uri_from_view(self.view), **line})


class LspPhptestChooseCommand(LspWindowCommand):
    """Runs a suite or a group, chosen from a list."""

    def run(self, kind: str) -> None:
        session = self.session()
        if not session:
            return

        def offer(answer: Any) -> None:
            names = answer[f"{kind}s"]
            if not names:
                return tell(f"the project has no {kind}s")
            self.window.show_quick_panel(
                names, lambda index: execute(session, "phptest.run", {kind: names[index]}) if index >= 0 else None
            )

        session.send_request(Request("phptest/names", {}), offer)


class LspPhptestDefinitionCommand(LspTextCommand):
    """LSP asks one server for a definition, and in a doc comment that has to stay the main one."""

    def run(self, edit: sublime.Edit, event: dict | None = None) -> None:
        session = self.session_by_name()
        if not session:
            return

        def go(locations: Any) -> None:
            if locations:
                session.open_location_async(locations[0])
            else:
                tell("no data provider or dependency is named here")

        params = {"textDocument": {"uri": uri_from_view(self.view)}, "position": position_of(self.view)}
        session.send_request(Request("textDocument/definition", params, self.view), go)

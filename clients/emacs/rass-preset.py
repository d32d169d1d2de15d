"""A preset for the rassumfrassum multiplexer, which by itself sends these requests to the first server."""

from rassumfrassum.frassum import LspLogic


class RouteTestRequests(LspLogic):
    async def on_client_request(self, method, params, servers):
        if method == "textDocument/codeLens" or method.startswith("phptest/"):
            return [server for server in servers if server.name == "phptest-ls"]
        return await super().on_client_request(method, params, servers)


def logic_class():
    return RouteTestRequests

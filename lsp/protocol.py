"""Answers the requests that pygls would drop, so that no client is left waiting."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol


class Protocol(LanguageServerProtocol):
    @property
    def is_shut_down(self) -> bool:
        return self._shutdown

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" in data and isinstance(data.get("method"), str) and data["method"] not in types.METHOD_TO_TYPES:
            data.setdefault("params", None)  # Without them, pygls would call an unknown method malformed.
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "method" in data and isinstance(data.get("id"), int | str):
                self.refuse(data["id"], types.ErrorCodes.InvalidParams, f"malformed request for {data['method']}")
            raise

    def handle_message(self, message: Any) -> None:
        if not hasattr(message, "jsonrpc"):
            request = message.get("id") if isinstance(message, dict) else None
            self.refuse(request, types.ErrorCodes.InvalidRequest, "this is no JSON-RPC 2.0 message")
        elif (objection := self._objection(message)) is None:
            super().handle_message(message)
        elif hasattr(message, "id") and hasattr(message, "method"):
            self.refuse(message.id, *objection)

    def refuse(self, request: Any, code: types.ErrorCodes, reason: str) -> None:
        # Built by hand, as an id that is unknown must be sent as null, and pygls would leave it out.
        self._send_data({"jsonrpc": self.VERSION, "id": request, "error": {"code": code, "message": reason}})

    def _objection(self, message: Any) -> tuple[types.ErrorCodes, str] | None:
        method = getattr(message, "method", None)
        if method == types.EXIT:
            return None
        if message.jsonrpc != self.VERSION:
            return types.ErrorCodes.InvalidRequest, "this is no JSON-RPC 2.0 message"
        if self._shutdown:
            return types.ErrorCodes.InvalidRequest, "the server has been shut down"
        if self._workspace is None and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "the first request must be initialize"
        return None

"""Putting pvloop's scripts into the page ahead of Streamlit's, which has no setting for that."""

import json
from functools import cache
from pathlib import Path

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from model.language.i18n import LANGUAGES, Text, speaking
from ui.server.cookie import opens_a_page

TOO_OLD = Text(
    "This browser is too old for pvloop, which needs iOS 17, Chrome 112 or Firefox 116. Try another browser, or join "
    "a neighbour's group."
)
# With any of these, the answer could be packed, partial or left to the browser's cache.
_NOT_PASSED_ON = (b"accept-encoding", b"if-none-match", b"if-modified-since", b"range")


@cache
def _scripts() -> bytes:
    words = []
    for language in LANGUAGES:
        with speaking(language):
            words.append(str(TOO_OLD))
    files = (Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("old_browsers.js", "link.js"))
    return "".join(f"<script>{code}</script>" for code in (f"pvloopTooOld = {json.dumps(words)}", *files)).encode()


class HeadScripts:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not opens_a_page(HTTPConnection(scope)):
            await self._app(scope, receive, send)
            return
        start: Message = {}
        page = bytearray()

        async def send_with_scripts(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_html(message):
                start.update(message)
            elif not start:
                await send(message)
            else:
                page.extend(message.get("body", b""))
                if not message.get("more_body"):
                    body = bytes(page).replace(b"</head>", _scripts() + b"</head>", 1)
                    headers = MutableHeaders(scope=start)
                    headers["Content-Length"] = str(len(body))
                    del headers["ETag"], headers["Last-Modified"]
                    await send(start)
                    await send({"type": "http.response.body", "body": body})

        headers = [(name, value) for name, value in scope["headers"] if name not in _NOT_PASSED_ON]
        await self._app({**scope, "headers": headers}, receive, send_with_scripts)


def _is_html(start: Message) -> bool:
    return MutableHeaders(scope=start).get("content-type", "").startswith("text/html")

"""The cookie by which a browser is known. A Streamlit page can read cookies but not set them."""

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from model.service.store.visitors import is_key, new_key

COOKIE = "pvloop_visitor"
_SECONDS = 400 * 24 * 3600  # the most that browsers allow; the store ends old work itself


class VisitorCookie:
    """Sets or renews it with each page. Not with scripts and images, whose answers could cross and be cached."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not opens_a_page(request := HTTPConnection(scope)):
            await self._app(scope, receive, send)
            return
        key = request.cookies[COOKIE] if is_key(request.cookies.get(COOKIE)) else new_key()
        secure = "; Secure" if scope["scheme"] == "https" else ""

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                cookie = f"{COOKIE}={key}; Max-Age={_SECONDS}; Path=/; HttpOnly; SameSite=Lax{secure}"
                headers.append("Set-Cookie", cookie)
                headers["Cache-Control"] = "private, no-cache"
            await send(message)

        await self._app(scope, receive, send_with_cookie)


def opens_a_page(request: HTTPConnection) -> bool:
    """Another site's form comes without the cookie, and must not get a new one in its place."""
    return request.scope["method"] == "GET" and "text/html" in request.headers.get("accept", "")

"""A browser is known by a random secret. It is in a cookie that no script or address can show.

Some hosts, such as Streamlit's Community Cloud, forward no cookie of ours. Then the page's script
makes a secret, keeps it in the browser's local storage, and sends it over its WebSocket.
"""

import re
import secrets
from collections.abc import Mapping

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE, TERMS = "pbpviz_browser", f"Max-Age={24 * 3600}; Path=/; HttpOnly; SameSite=Lax"


def new_secret() -> str:
    return secrets.token_hex(24)


def is_secret(text: str) -> bool:
    return re.fullmatch("[0-9a-f]{48}", text) is not None


def secret_in(cookies: Mapping[str, str]) -> str | None:
    secret = cookies.get(COOKIE, "")
    return secret if is_secret(secret) else None


class GiveSecret:
    """Middleware that sets the cookie with every page."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                secret = secret_in(HTTPConnection(scope).cookies) or new_secret()
                cookie = f"{COOKIE}={secret}; {TERMS}"
                MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        # Scripts and images are left alone, since a proxy may cache them for everyone.
        is_page = scope["type"] == "http" and "." not in scope["path"].rpartition("/")[2]
        is_page = is_page and "/_stcore/" not in scope["path"]
        await self._app(scope, receive, send_with_cookie if is_page else send)

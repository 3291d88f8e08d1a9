"""What the web server does around the pages: the browser's cookie, the style sheet, and freeing memory."""

import asyncio
import gc
import logging
import re
import secrets
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from .internals import count_sessions
from .workspaces import COOKIE, WORKSPACES

_TIDY_SECONDS = 30
_COOKIE_DAYS = 30
_SCRIPT = b"<script>" + Path(__file__).with_name("one_entry.js").read_bytes() + b"</script></head>"
# Sent once and not with every run. It comes last, so that it overrules Streamlit's own.
_STYLE = b"<style>" + Path(__file__).with_name("style.css").read_bytes() + b"</style></body>"


class Doorkeeper(BaseHTTPMiddleware):
    """Gives each browser the cookie that finds its workspace, and adds our script and style to each page."""

    async def dispatch(self, request: Request, call_next: RequestResponseEndpoint) -> Response:
        if "text/html" not in request.headers.get("accept", ""):
            return await call_next(request)
        response = await _page(request, call_next)
        secret = request.cookies.get(COOKIE, "")
        if not re.fullmatch(r"[\w-]{43}", secret):
            secret = secrets.token_urlsafe(32)
        secure = "https" in (request.url.scheme, request.headers.get("x-forwarded-proto"))
        path = "/" + st.get_option("server.baseUrlPath").strip("/")  # other programs on this host do not get it
        response.set_cookie(
            COOKIE, secret, 86400 * _COOKIE_DAYS, path=path, secure=secure, httponly=True, samesite="lax"
        )
        return response


async def _page(request: Request, call_next: RequestResponseEndpoint) -> Response:
    """The response to a request, with our script and style added if it is a page. It is fetched uncompressed."""
    unwanted = (b"accept-encoding", b"if-none-match", b"if-modified-since")
    request.scope["headers"] = [header for header in request.scope["headers"] if header[0] not in unwanted]
    response = await call_next(request)
    if response.status_code != 200 or not response.headers.get("content-type", "").startswith("text/html"):
        return response
    body = b"".join([chunk async for chunk in response.body_iterator])  # type: ignore[attr-defined]
    body = body.replace(b"</head>", _SCRIPT, 1).replace(b"</body>", _STYLE, 1)
    return HTMLResponse(body, headers={"cache-control": "no-store"})


@asynccontextmanager
async def housekeeping(_: object) -> AsyncIterator[None]:
    """Runs for the server's life, and drops expired workspaces and closed tabs twice a minute."""
    task = asyncio.create_task(_tidy_for_ever())
    yield
    task.cancel()


async def _tidy_for_ever() -> None:
    sessions = 0
    while True:
        await asyncio.sleep(_TIDY_SECONDS)
        try:
            WORKSPACES.tidy(time.time())
        except Exception:  # the next round must still come
            logging.getLogger(__name__).exception("Old work could not be dropped.")
        before, sessions = sessions, count_sessions()
        if sessions < before:
            gc.collect()

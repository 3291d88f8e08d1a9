"""What the web server does around the pages: the browser's cookie, who gets a download, and freeing memory."""

import asyncio
import gc
import re
import secrets
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from streamlit.runtime import Runtime

from .workspaces import COOKIE, WORKSPACES

DOWNLOAD_SECONDS = 30
_COOKIE_DAYS = 30
# Streamlit adds an entry to the browser's history for each change of the query, and Back would have to pass them all.
_KEEP_ONE_ENTRY = b"""<script>{
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => new URL(url, location).pathname === location.pathname
    ? history.replaceState(state, title, url) : push(state, title, url);
}</script></head>"""


class Doorkeeper(BaseHTTPMiddleware):
    async def dispatch(self, request: Request, call_next: RequestResponseEndpoint) -> Response:
        secret = request.cookies.get(COOKIE, "")
        if request.url.path.startswith("/media/"):
            workspace = WORKSPACES.find(secret)
            if workspace is None or time.time() - workspace.downloaded > DOWNLOAD_SECONDS:
                return PlainTextResponse("This download has expired. Press its button again.", 404)
            return await call_next(request)
        if "text/html" not in request.headers.get("accept", ""):
            return await call_next(request)
        response = await _page(request, call_next)
        if not re.fullmatch(r"[\w-]{43}", secret):
            secret = secrets.token_urlsafe(32)
        secure = "https" in (request.url.scheme, request.headers.get("x-forwarded-proto"))
        response.set_cookie(COOKIE, secret, max_age=86400 * _COOKIE_DAYS, httponly=True, samesite="lax", secure=secure)
        return response


async def _page(request: Request, call_next: RequestResponseEndpoint) -> Response:
    """Fetched whole and uncompressed, so that our script can be added."""
    unwanted = (b"accept-encoding", b"if-none-match", b"if-modified-since")
    request.scope["headers"] = [header for header in request.scope["headers"] if header[0] not in unwanted]
    response = await call_next(request)
    if response.status_code != 200 or not response.headers.get("content-type", "").startswith("text/html"):
        return response
    body = b"".join([chunk async for chunk in response.body_iterator])  # type: ignore[attr-defined]
    return HTMLResponse(body.replace(b"</head>", _KEEP_ONE_ENTRY, 1), headers={"cache-control": "no-store"})


@asynccontextmanager
async def housekeeping(_: object) -> AsyncIterator[None]:
    task = asyncio.create_task(_tidy_for_ever())
    yield
    task.cancel()


async def _tidy_for_ever() -> None:
    """Streamlit frees old downloads and expired sessions only when some other visitor comes or goes."""
    sessions = 0
    while True:
        await asyncio.sleep(DOWNLOAD_SECONDS)
        WORKSPACES.tidy(time.time())
        runtime = Runtime.instance()
        runtime.media_file_mgr.remove_orphaned_files()
        before, sessions = sessions, runtime._session_mgr.num_sessions()  # counting them drops the expired ones
        if sessions < before:
            gc.collect()

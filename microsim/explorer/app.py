"""Serve the page's files and answer its requests. Only the page itself, on this machine, gets an answer."""

import asyncio
import json
import threading
import tomllib
from collections.abc import AsyncIterator, Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import asdict
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

import microsim
from microsim.explorer.levers import POOLING, FieldError, LeverValues, base_year, levers, start_years
from microsim.explorer.views import Payload, Progress, Views

_STATIC = Path(__file__).parent / "static"
_FONT = "report/kit/fonts/MicrosimSansSC.ttf"
_LANGUAGES, _MOST_BYTES, _TICK_SECONDS = ("en", "zh"), 4096, 0.05
_HEADERS = {
    # The chart library writes style attributes, and draws its downloads through blobs.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# Windows' registry can give these the wrong type, which a browser then refuses.
_TYPES = {".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8"}


class OwnPageOnly:
    """Refuse requests from other sites, which could reach this port directly or through a name that resolves to it."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                kind = _TYPES.get(Path(scope["path"]).suffix)
                MutableHeaders(scope=message).update(_HEADERS | ({"Content-Type": kind} if kind else {}))
            await send(message)

        headers = Headers(scope=scope)
        host = headers.get("host")
        is_own = host in self._hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        app = self._app if is_own else PlainTextResponse("Open the address that `microsim explore` printed.", 403)
        await app(scope, receive, with_headers)


def explorer_app(views: Views, port: int, lang: str = "en") -> Starlette:
    quick, slow = ThreadPoolExecutor(1), ThreadPoolExecutor(1)

    async def answer(request: Request) -> Response:
        try:
            body = await _body(request)
            chosen, page_lang = LeverValues.checked(body.get("levers", {})), body.get("lang", lang)
        except FieldError as error:
            return JSONResponse(_error_payload(error), 400)
        handlers: dict[str, tuple[ThreadPoolExecutor, Callable[[Progress], Payload]]] = {
            "preview": (quick, lambda _: views.preview(chosen)),
            "plan": (slow, lambda _: views.plan(chosen, body.get("form"), page_lang)),
            "reform": (slow, lambda progress: views.reform(chosen, progress)),
            "solve": (slow, lambda progress: views.solve(chosen, body.get("lever"), progress)),
            "gains": (slow, lambda progress: views.gains(chosen, page_lang, progress)),
            "provinces": (slow, lambda progress: views.provinces(chosen, body.get("pooling"), page_lang, progress)),
        }
        if (view := request.path_params["view"]) not in handlers:
            return PlainTextResponse("Not Found", 404)
        return StreamingResponse(_lines(request, *handlers[view]), media_type="application/x-ndjson")

    def file(path: Any) -> Callable[[Request], Response]:
        return lambda request: FileResponse(str(path))

    plotly = find_spec("plotly")  # Only its JavaScript file is needed, so it is not imported.
    assert plotly and plotly.origin
    routes = [
        Route("/", file(_STATIC / "index.html")),
        Route("/plotly.js", file(Path(plotly.origin).parent / "package_data" / "plotly.min.js")),
        Route("/chinese.ttf", file(files("microsim").joinpath(_FONT))),
        Route("/api/page", lambda request: JSONResponse(_page(lang))),
        Route("/api/{view}", answer, methods=["POST"]),
        Mount("/static", StaticFiles(directory=_STATIC)),
    ]
    return Starlette(routes=routes, middleware=[Middleware(OwnPageOnly, port=port)])


def _page(lang: str) -> Payload:
    return {
        "lang": lang,
        "words": tomllib.loads(files("microsim").joinpath("support/i18n/explorer.toml").read_text("utf-8")),
        "levers": [asdict(lever) for lever in levers().values()],
        "start": {"usual": start_years()[0], "low": start_years()[0], "high": start_years()[-1], "step": 1},
        "base_year": base_year(),
        "pooling": POOLING,
        "provinces": microsim.province_names().to_dict("records"),
    }


async def _body(request: Request) -> dict[str, Any]:
    content = b""
    async for chunk in request.stream():
        if len(content := content + chunk) > _MOST_BYTES:
            raise FieldError("", "too_long")
    try:
        body = json.loads(content)
    except (ValueError, RecursionError):
        body = None
    is_json = request.headers.get("content-type", "").startswith("application/json")
    is_known = isinstance(body, dict) and body.keys() <= {"levers", "lang", "lever", "pooling", "form"}
    if not (is_json and is_known and isinstance(body.get("levers", {}), dict) and body.get("lang", "en") in _LANGUAGES):
        raise FieldError("", "unknown_field")
    return body


async def _lines(request: Request, pool: ThreadPoolExecutor, work: Callable[[Progress], Payload]) -> AsyncIterator[str]:
    """Stream lines of JSON: the progress, and then the result or an error. The work stops if the browser hangs up."""
    dropped, share = threading.Event(), 0.0

    def progress(done: int, total: int) -> None:
        nonlocal share
        if dropped.is_set():
            raise CancelledError
        share = done / total

    job = asyncio.wrap_future(pool.submit(work, progress))
    try:
        while not (await asyncio.wait([job], timeout=_TICK_SECONDS))[0]:
            if await request.is_disconnected():
                return
            yield json.dumps({"progress": share}) + "\n"
        yield json.dumps({"result": job.result()}) + "\n"
    except microsim.InputError as error:
        yield json.dumps(_error_payload(error)) + "\n"
    finally:
        dropped.set()
        job.cancel()


def _error_payload(error: Exception) -> Payload:
    return {"error": str(error), "field": getattr(error, "field", "")}

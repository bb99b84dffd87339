"""The adapter protocol's envelope: one request in, one reply out."""

import json
import logging
import sys
from contextlib import closing
from typing import Any

from reference_impl.adapter import Adapter
from reference_impl.errors import Refusal


def answer(adapter: Adapter, line: bytes) -> dict[str, Any]:
    request: Any = {}
    try:
        request = _parse(line)
        return {"id": request.get("id"), "ok": True, "result": _dispatch(adapter, request)}
    except Refusal as refusal:
        error = {"code": refusal.code, "message": refusal.message}
    except Exception as failure:
        logging.exception("%s failed", request.get("op"))
        error = {"code": "UNCAUGHT", "message": f"{type(failure).__name__}: {failure}"}
    return {"id": request.get("id"), "ok": False, "error": error}


def serve_stdio() -> None:
    with closing(Adapter()) as adapter:
        for line in sys.stdin.buffer:
            if line.strip():
                print(json.dumps(answer(adapter, line)), flush=True)


def _parse(line: bytes) -> dict[str, Any]:
    try:
        request = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise Refusal("INVALID_REQUEST", f"the request is not JSON: {error}") from error
    if not isinstance(request, dict):
        raise Refusal("INVALID_REQUEST", "a request is an object with id, op and args")
    return request


def _dispatch(adapter: Adapter, request: dict[str, Any]) -> Any:
    op, args = request.get("op"), request.get("args", {})
    if not isinstance(op, str) or not isinstance(args, dict):
        raise Refusal("INVALID_REQUEST", "op must be a string, and args an object")
    if op == "hello":
        ops = [name for name in adapter if name not in ("hello", "reset")]
        return {"protocol": 1, "name": "the reference", "ops": ops, **adapter[op](args)}
    if op not in adapter:
        raise Refusal("UNKNOWN_OPERATION", f"there is no operation {op}")
    return adapter[op](args)

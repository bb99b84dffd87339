"""Binds one function of the app to the contract: --target python:adapter:operations"""

from server.sync import sync_targets


def route(args: dict) -> dict:
    targets = sync_targets(args["event"])
    return {"targets": targets, "target": targets[0] if targets else "none"}


operations = {"events.route": route}

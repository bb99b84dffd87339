"""The references as an HTTP server. Needs the `http` extra."""

from reference_impl.http.app import create_app

__all__ = ["create_app"]

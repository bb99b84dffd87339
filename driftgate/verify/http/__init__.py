"""Checks of an HTTP server against a contract's openapi.yaml."""

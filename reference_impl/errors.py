"""The error that every reference raises for a request that it will not carry out."""


class Refusal(Exception):
    """`code` is stable and part of the contract. A refused request has changed nothing."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message

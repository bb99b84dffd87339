"""`python -m reference_impl`: the references as a process."""

from typing import Annotated, NoReturn

import typer
from typer import Option

from reference_impl.errors import Refusal

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


@app.callback()
def _root() -> None:
    """Run the reference implementations of driftgate's contracts."""


@app.command()
def stdio() -> None:
    """Answer the adapter protocol on standard input and output."""
    from reference_impl.protocol import serve_stdio

    serve_stdio()


@app.command()
def serve(
    host: Annotated[str, Option(help="The address to listen on. There is no authentication.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    database: Annotated[
        str | None, Option(metavar="STORE", help="An SQLite file or a database URL. Default: in memory.")
    ] = None,
    tz: Annotated[str, Option(metavar="ZONE", help="The zone of stored local times.")] = "UTC",
    allow_reset: Annotated[
        bool, Option("--allow-reset", help="Let the adapter protocol's reset empty its state.")
    ] = False,
    max_body_bytes: Annotated[int, Option(min=1, help="Refuse a larger request.")] = 32 * 2**20,
) -> None:
    """Serve the routes of the contracts' OpenAPI documents, and the adapter protocol.

    Example: python -m reference_impl serve --database app.db --tz Asia/Shanghai
    """
    try:
        from reference_impl.http import server

        server.serve(host, port, database, tz, allow_reset, max_body_bytes)
    except ModuleNotFoundError as error:
        extra = "postgres" if error.name == "psycopg" else "http"
        _give_up(f'{error.name} is not installed: run pip install "driftgate[{extra}]"')
    except Refusal as refusal:
        _give_up(refusal.message)


def _give_up(message: str) -> NoReturn:
    typer.echo(f"error: {message}", err=True)
    raise typer.Exit(2)


if __name__ == "__main__":
    app(prog_name="python -m reference_impl")

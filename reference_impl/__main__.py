"""`python -m reference_impl`: the references as a process."""

import typer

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


if __name__ == "__main__":
    app(prog_name="python -m reference_impl")

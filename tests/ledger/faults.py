from tests.faults.planting import fault


def overriding(clause, op, name, **arguments):
    """Plants the fault of an operation that runs with these arguments, whatever it was given."""

    def bend(call, args):
        return call(args | arguments)

    bend.__name__ = name
    fault(clause, op)(bend)


def without(args, *names):
    return {key: value for key, value in args.items() if key not in names}

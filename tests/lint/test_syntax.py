"""Valid TypeScript 5.9 and Python 3.14 are read whole, and invalid code is reported."""

import pytest

BAD_TS = "event.updatedAt = now.toISOString();\n"
BAD_PY = "event.updated_at = now.isoformat()\n"

TYPESCRIPT = [
    "interface A<in T, out U, in out V = 1> {}",
    "class A<\n  const in T,\n  out U extends B\n> {}",
    "interface A {\n  <T>(a: T): T // one\n  /** two */\n  <T, U>(a: T, b: U): U\n}",
    "const f: {\n  (a: A): B[]\n  <\n    T\n  >(a: T): T\n} = dual<\n  <T>() => T,\n  <U>() => U\n>(g)",
    "interface A {\n  a: string\n  in: string\n  in_progress?: boolean\n  abstract: string\n}",
    "const rows = sql<{ id: string; f: () => Array<T> }>`select 1`;",
    'const real = await load<typeof import("./m")>();',
    'let a: import("m").T[], b: import("m").n.T<string>, c: typeof import.meta.env;',
    'export type * from "m"; export type * as n from "m";',
    'import defer * as n from "m"; const m = import.defer("m");',
    'export { default } from "./a.json" with { type: "json" };',
    'export import E = require("e"); export default function (): void;',
    'declare module "b" { global { var a: 1 } }',
    "using a: T = f(), b = g(); for (await using c of d) {}",
    "abstract class A { static accessor x = 1; abstract override y: T; declare private static z }",
    "class A { abstract = 2; accessor() {} static [k: string]: any }",
    "type A = [symbol: string, number?: number]; type B = (any) => void;",
    "type A<T extends string> = `use \\`${T}\\``;",
    'const s = "a\0b"; a<T>?.();',
    "const [abstract, using] = a; x = abstract ? using + 1 : accessor; let b: string.B; type as = 1;",
    "function f(readonly, symbol): readonly is T { for (let of of of) await = 1 }",
    'import type from from "m"; import { type as as as } from "m"; import type A = B.C;',
    "class A {\n  a\n  *b() {}\n  c // d\n  in\n  static readonly [e: string,]: 1\n}",
    "interface A {\n  a: B\n  < T >(a: T): T\n  in(): void\n}\nc /* d\n*/ e\u2028f",
    "[a[i]!, a[j]!] = b; ({ c: d as T, e: (f as T) } = g); for (const h: T of i);",
    "@a().b @(c[0]) @d!.e export default abstract class {}",
    "export default function <T>(a: { b: T }): T\nexport default function (a) {}",
    'type A = { [K in T] } | import("m")<B>[] | keyof readonly C[] | (new () => asserts a is B);',
    "type A = T extends (infer U extends number ? 1 : 0) ? 1 : 0; a = b?.5:1; f<<T>() => T>();",
    "class A {\n" + "  static accessor a = 1\n  abstract: string\n" * 40 + "}",
]
JSX = [
    "const A = () => <p>R&D and Q&A, don't &amp; {a && b} &</p>;",
    "const A = (p: B & C) => <a href=\"/find?a=1&b=2\" title='&'>x</a>;",
]
PYTHON = [
    'x = (\n    f"{"\\n".join(z)}"  # a comment\n    "tail"\n)',
    'y = t"a {a}" t"more"; z = rt"\\d{{"; w = T""',
    'y = f"total {\n    sum(a)  # it\'s "all"\n} rows"',
    'y = f"é{a["b"]!r:>{f"{w["c"]}"}} {a = } {a != b} \\N{DASH} {(lambda: 1)()} {a, b}"',
    "type A[T: (int, str) = int, *Ts, **P] = list[T]\ntype B = int\ntype = 1",
    "class A[\n    T,  # one\n\n    U = int,\n](B):\n    async def f[V](self): ...",
    "try: ...\nexcept A, b.C,: ...\ntry: ...\nexcept* A, B: ...",
    'def f[\\\nT](): return f"{a = # b\n}{c!r # d\n}{yield}{yield from e["f"]}"',
    'a = type if[b] else f"{"c"}"',
]
INVALID = [
    ("a.ts", "interface A<in T> { a: = 1 }"),
    ("a.ts", "const rows = sql<A>`a` +* 2;"),
    ("a.ts", "const a = \\b;"),
    ("a.ts", "const a = {\n  b: 1\n  c: 2\n};"),
    ("a.ts", "f(abstract\n  using);"),
    ("a.ts", "if (a)\nelse b;"),
    ("a.ts", "class A { static accessor x = ; }"),
    ("a.tsx", "const A = <p>R&D {a &&& b}</p>;"),
    ("a.py", 'y = t"a" "b"'),
    ("a.py", 'y = t"{}"'),
    ("a.py", 'y = t"{a!x}"'),
    ("a.py", 'y = t"{a +}"'),
    ("a.py", 'y = t"a}"'),
    ("a.py", 'y = t"a\n{b}"'),
    ("a.py", 'y = t"{a}'),
    ("a.py", "def f[](): ..."),
    ("a.py", "type A[T] = = 1"),
    ("a.py", "try: ...\nexcept A, B as e: ..."),
]


def test_valid_code_gives_no_finding_and_hides_none(lint, write):
    files = {
        f"{number:02}{suffix}": f"{code}\n{bad}"
        for suffix, snippets, bad in [
            (".ts", TYPESCRIPT, BAD_TS),
            (".tsx", JSX, BAD_TS),
            (".py", PYTHON, BAD_PY),
        ]
        for number, code in enumerate(snippets)
    }
    for name, text in files.items():
        write(name, text)

    assert lint() == [(name, files[name].count("\n"), "iso-time") for name in sorted(files)]


@pytest.mark.parametrize(("name", "code"), INVALID)
def test_invalid_code_is_reported(lint, write, name, code):
    is_python = name.endswith(".py")
    write(name, f"{BAD_PY if is_python else BAD_TS}{code}\n")

    assert lint()[-1][2] == ("driftgate.readable-source" if is_python else "driftgate.valid-syntax")


def test_an_error_is_placed_after_the_newer_syntax_before_it(lint, write):
    write("a.py", f'type A = int\n{BAD_PY}y = t"{{a}}"\nz = (1 2)\n')
    write("a.ts", f"interface A<out T> {{}}\n{BAD_TS}\nconst x = 1 +* 2;\n")

    assert [line for _, line, rule in lint() if rule != "iso-time"] == [4, 4]


def test_what_stands_inside_newer_syntax_is_checked(gate, write):
    write("a.py", 'event.updated_at = f"{d["day"]}T{d["clock"]}"\nsay(t"{\n  event.is_task}")\n')
    write("a.tsx", 'const A = <p>R&D {a && event.isTask}</p>;\nevent.checkType = "a&\\tb";\n')

    found = gate("lint", "--format", "json").findings

    assert [(each["path"], each["line"], each["column"]) for each in found] == [
        ("a.py", 1, 20),
        ("a.py", 3, 9),
        ("a.tsx", 1, 30),
        ("a.tsx", 2, 19),
    ]


def test_a_respelled_name_is_read_as_it_is_written(lint, write):
    declared = "interface A<out T> {}\nconst abstract = now.toISOString(), accessor = stored(now);\n"
    write("a.ts", f"{declared}event.updatedAt = abstract;\nevent.createdAt = accessor;\n")

    assert lint() == [("a.ts", 2, "iso-time")]


def test_a_long_chain_of_members_is_followed(lint, write):
    write("a.ts", f"const held = a{'.b' * 600};\nshow(held.type);\n{BAD_TS}")

    assert lint() == [("a.ts", 3, "iso-time")]


def test_a_file_that_no_rule_has_a_word_in_is_not_parsed(lint, write):
    write("a.py", "def broken(:\n    return type(a)\n")
    write("b.py", "def broken(:\n    return a.type\n")
    write("c.py", "def broken(:\n    return isoformat(start_time)\n")

    assert [path for path, _, _ in lint()] == ["b.py", "c.py"]


@pytest.mark.parametrize(
    "value",
    ["not " * 2500 + "a", "a" + ".b()" * 1200, "a or " * 20_000 + "b", '"a" ' * 2900, 't"{a}" t"b"'],
    ids=["operators", "calls", "operands", "strings", "joined"],
)
def test_a_file_that_the_rewriter_cannot_take_is_left_alone(lint, write, value):
    write("driftgate.toml", '[lint.helpers.iso-time]\npython = { name = "stored", from = "app.time" }\n')
    write("a.py", f"x = {value}\n{BAD_PY}")

    assert lint("--fix") == [("a.py", 2, "iso-time")]

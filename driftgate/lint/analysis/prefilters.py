"""What the text around a word must look like for it to play a part. Each pattern is matched at the word.

They let through more than they must: the syntax tree has the last word.
"""

import re

from driftgate.lint.names import vocabulary

APPENDS = vocabulary("push unshift append extend insert add splice appendleft")
_KEY = rb"""(?<=["'`])|(?<!\.)\w+[?!]?\s*(?:[:,;}#/]|=(?!=)|$)"""
# What follows on a very long line is not searched, since each of its words would search it again.
_LONG = rb"[^\n]{500}"
_ASSIGNED = rb"\w+!?\s*(?:[+|?&]{0,2}=(?!=)|[:,)\]]%b|:[^\n]*=|[,)\]][^\n({:]*=(?![=>]))" % _LONG
_APPENDED = rb"\w+!?\s*\??\.(?:%b)\b" % "|".join(sorted(APPENDS)).encode()
_PUT_INTO = _APPENDED + rb"|\w+(?:\.set\(|\[[^\n\]]{1,80}\]\s*=[^=])"

FIELD = re.compile(rb"(?<=\.)|" + _KEY, re.MULTILINE)
WRITTEN_FIELD = re.compile(b"|".join([_KEY, _ASSIGNED, _APPENDED]), re.MULTILINE)
# Not where it is plainly given a member or a call's result, as in `id: row.id,` and `id=new_id(kind),`.
WRITTEN_CONSTANT = re.compile(
    rb"""(?!\w+["']?(?::\s|=)[a-z_][\w$]*+(?:\??\.[\w$]++|\([^(),\n]*+\))++\s*[,})])(?:%b)"""
    % WRITTEN_FIELD.pattern,
    re.MULTILINE,
)
WRITTEN_MEMBER = re.compile(rb"""(?<=["'`])|(?<=\.)(?:%b|%b)""" % (_ASSIGNED, _PUT_INTO))
APPENDED_TO = re.compile(_PUT_INTO)
ASSIGNED = re.compile(
    rb"\w+\s*(?:[+|?&:]{0,2}=(?![=>])|[,\])}](?:%b|[^\n]*(?<![=!<>])=(?![=>]))|[,\]}]?\s*$|\s(?:of|in)\b)"
    % _LONG,
    re.MULTILINE,
)
DECLARED = re.compile(rb"var\s")
CALLED = re.compile(rb"\w+\s*[(<?`!]")
TABLE = re.compile(rb"""\w+["'`]?\s*[.,)\]]""")
SQL = re.compile(
    rb"(?i)(?:insert|replace)\s+(?:into|or)\b|delete\s+from\b|truncate\s|(?:create|alter)\s+table\b"
    rb"|update\s[^;]{1,100}?\bset\b|(?<!\w )(?<!/ )(?<!\* )(?<!# )select\s"
)

"""What MSVC cannot compile stands only where it is left out."""

import re
from pathlib import Path

import pytest

CORE = Path(__file__).parents[2] / "src/_core"
# Names that are reserved to the compiler, and `({ ... })`. Clang's -Wpedantic finds other syntax.
EXTENSION = re.compile(
    r"\b(?:__(?!restrict\b|VA_ARGS__\b)\w+|_mm\w+|_Pragma|asm|typeof)\b|#\s*pragma|intrin\.h|\(\{"
)
GUARDED = re.compile(r"#if defined\(__GNUC__\) && !defined\(JOURNEYS_PLAIN\)|#ifdef HAS_LEVELS")
# The C in a Cython file: what is quoted in or beside a declaration, and not a docstring.
VERBATIM = re.compile(r'(?s:extern from [^\n]*\n\s*"""(.*?)""")|\w "(\w+)"')


def extensions(code):
    """The extensions that are used outside the first branch of a guard."""
    guards = []
    for line in re.sub(r"(?s)/\*.*?\*/", "", code).splitlines():
        if line.startswith("#if"):
            guards.append(bool(GUARDED.fullmatch(line)))
        elif line.startswith(("#else", "#elif")):
            guards[-1] = False
        elif line.startswith("#endif"):
            guards.pop()
        if not any(guards):
            yield from EXTENSION.findall(line)


def c_of(name, text):
    return text if name.endswith(".h") else "\n".join(map("".join, VERBATIM.findall(text)))


@pytest.mark.skipif(not CORE.is_dir(), reason="needs the sources")
def test_extensions_are_guarded():
    sources = {path.relative_to(CORE).as_posix(): path for path in CORE.glob("*/*.[hp]*")}
    assert "base/compiler.h" in sources
    assert not [
        (name, extension)
        for name, path in sources.items()
        for extension in extensions(c_of(name, path.read_text("utf-8")))
    ]


@pytest.mark.parametrize(
    ("name", "text", "found"),
    [
        ("a.h", "__int128 a; int *__restrict__ b, *__restrict c;", ["__int128", "__restrict__"]),
        ("a.h", "#ifdef HAS_LEVELS\n#if A\n#endif\n__m128i a;\n#else\nasm();\n#endif", ["asm"]),
        ("a.h", "#ifdef __GNUC__\n#endif", ["__GNUC__"]),
        ("a.pxd", 'cdef extern from *:\n    """\n    typeof(a) b;\n    """', ["typeof"]),
        ("a.pyx", 'int ones "__builtin_popcount" (int)\ndef __len__', ["__builtin_popcount"]),
    ],
)
def test_an_unguarded_one_is_found(name, text, found):
    assert list(extensions(c_of(name, text))) == found

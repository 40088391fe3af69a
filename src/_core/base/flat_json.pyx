"""Finds the values in JSON records that are flat and have known keys.

It builds no tree and converts nothing, which makes it several times as fast as a parser. It stops
at whatever else it meets, for a parser to read or to refuse.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcmp, memcpy


cdef inline Py_ssize_t past_space(const uint8_t *text, Py_ssize_t at) noexcept nogil:
    while text[at] == b" " or text[at] == b"\n" or text[at] == b"\t":
        at += 1
    return at


cdef inline Py_ssize_t string_end(const uint8_t *text, Py_ssize_t at) noexcept nogil:
    """Where the closing quote is, or -1."""
    while text[at] != b'"':
        if text[at] == b"\\":
            at += 1
        if text[at] < 32:
            return -1
        at += 1
    return at


cdef inline Py_ssize_t past_digits(const uint8_t *text, Py_ssize_t at) noexcept nogil:
    """-1 if there is none."""
    cdef Py_ssize_t first = at
    while b"0" <= text[at] <= b"9":
        at += 1
    return at if at > first else -1


cdef inline Py_ssize_t past_number(const uint8_t *text, Py_ssize_t at) noexcept nogil:
    at += text[at] == b"-"
    at = at + 1 if text[at] == b"0" else past_digits(text, at)
    if at >= 0 and text[at] == b".":
        at = past_digits(text, at + 1)
    if at >= 0 and (text[at] == b"e" or text[at] == b"E"):
        at = past_digits(text, at + 1 + (text[at + 1] == b"+" or text[at + 1] == b"-"))
    return at


cdef inline bint has_word(const uint8_t *text, const char *word) noexcept nogil:
    while word[0] and text[0] == word[0]:
        text, word = text + 1, word + 1
    return not word[0]


cdef Py_ssize_t past_value(const uint8_t *text, Py_ssize_t at, int64_t *span) noexcept nogil:
    """Note where the value begins and ends, without its quotes. A null is empty."""
    span[0] = span[1] = at
    if text[at] == b'"':
        span[0], span[1] = at + 1, string_end(text, at + 1)
        return span[1] + 1 if span[1] >= 0 else -1
    if has_word(text + at, "null"):
        return at + 4
    if has_word(text + at, "NaN"):
        return at + 3
    if has_word(text + at, "true") or has_word(text + at, "false"):
        span[1] = at + 4 + (text[at] == b"f")
    else:
        span[1] = past_number(text, at)
    return span[1]


cdef Py_ssize_t past_record(
    const uint8_t *text, Py_ssize_t at, const int64_t[:, ::1] keys, int64_t *spans
) noexcept nogil:
    cdef Py_ssize_t end, tried, key = 0, count = keys.shape[0]
    if text[at] != b"{":
        return -1
    for tried in range(2 * count):
        spans[tried] = 0
    while True:
        at = past_space(text, at + 1)
        end = string_end(text, at + 1) if text[at] == b'"' else -1
        if end < 0:
            return -1
        at += 1
        for _ in range(count):  # Mostly they come in one order.
            if keys[key, 1] - keys[key, 0] == end - at:
                if not memcmp(text + keys[key, 0], text + at, end - at):
                    break
            key = key + 1 if key + 1 < count else 0
        else:
            return -1
        at = past_space(text, end + 1)
        if text[at] != b":" or spans[2 * key]:
            return -1
        at = past_value(text, past_space(text, at + 1), spans + 2 * key)
        if at < 0:
            return -1
        key = key + 1 if key + 1 < count else 0
        at = past_space(text, at)
        if text[at] != b",":
            return at + 1 if text[at] == b"}" else -1


def scan(
    bytes data, Py_ssize_t at, const int64_t[:, ::1] keys, bint commas, int64_t[:, :, ::1] spans
):
    """Fill `spans` for as many records from `at` on as there are and fit.

    `keys` has the span of one spelling of each key. `data` has no NUL but Python's own at its end.
    Returns the number of records, the place of what follows them, and whether they only stopped
    for lack of room.
    """
    cdef const uint8_t *text = data
    cdef Py_ssize_t row = 0, after
    cdef bint is_full = False
    with nogil:
        while row < spans.shape[0]:
            after = past_record(text, at, keys, &spans[row, 0, 0])
            if after < 0:
                break
            row, at = row + 1, past_space(text, after)
            if commas:
                if text[at] != b"," or text[past_space(text, at + 1)] != b"{":
                    break
                at = past_space(text, at + 1)
        else:
            is_full = True
    return row, at, is_full


def gather(bytes data, const int64_t[:, :] spans, const int32_t[::1] offsets, uint8_t[::1] out):
    """Copy each span to its offset."""
    cdef const uint8_t *text = data
    cdef Py_ssize_t row
    with nogil:
        for row in range(spans.shape[0]):
            memcpy(&out[offsets[row]], text + spans[row, 0], spans[row, 1] - spans[row, 0])

"""Parse the lines of an edge-list file into a deferred graph's log.

This works as a filter in front of NetworkX's own `parse_edgelist`. It takes each line that it is
sure of, and passes every other one on. So NetworkX treats the rare lines and raises every error,
and the two add their edges to one graph in the order of the file. Nothing is kept of a line but its
edge, and the log moves its rows to a table in blocks.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int64_t

from nx_detuf._core._tuning cimport poll_signals
from nx_detuf._graphs.deferred._deferral cimport Deferral
from nx_detuf._graphs.deferred._log cimport Attributes
from nx_detuf._graphs.deferred._overrides cimport PARAMETERS, may_log

import codecs


cdef extern from "Python.h":
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    Py_UCS4 PyUnicode_READ(int kind, void* data, Py_ssize_t index)
    bint Py_UNICODE_ISSPACE(Py_UCS4 character)
    object PyUnicode_FromKindAndData(int kind, const void* data, Py_ssize_t length)

cdef enum:
    LONGEST_LINE = 4096  # a longer one goes to NetworkX, and so costs just what it costs there
    MOST_COLUMNS = 30  # after the two nodes
    MOST_DIGITS = 15  # an integer of this many digits is exact as a float, and so is 10 ** 15
    NO_CHARACTER = -1

cdef enum Outcome:  # of one line
    DONE
    IN_DOUBT
    GRAPH_IS_FILLED

# In these encodings, a line of ASCII bytes decodes to those same characters.
cdef frozenset ASCII_ENCODINGS = frozenset(["ascii", "cp1252", "iso8859-1", "utf-8", "utf-8-sig"])
cdef object INT = int, FLOAT = float, STR = str


cdef struct Text:  # some characters of a line, borrowed
    int kind  # the bytes of one character, as in CPython's strings
    char* data
    Py_ssize_t length


cdef inline int character_at(Text text, Py_ssize_t i) noexcept:
    return <int>PyUnicode_READ(text.kind, text.data, i)


cdef inline Text part_of(Text text, Py_ssize_t start, Py_ssize_t stop) noexcept:
    return Text(text.kind, text.data + start * text.kind, stop - start)


cdef inline bint is_ascii(Text text) noexcept:
    cdef Py_ssize_t i
    cdef unsigned char bits = 0
    for i in range(text.length):
        bits |= <unsigned char>text.data[i]
    return bits < 128


cdef inline object plain_number(Text field, bint as_float):
    """The value of a short decimal such as -12.5, or None for any other text.

    The quotient of two exact floats is correctly rounded, so it is the float that Python reads.
    """
    cdef int64_t digits = 0, scale = 1
    cdef Py_ssize_t i, n_digits = 0
    cdef bint is_negative = field.length and character_at(field, 0) == c"-", has_point = False
    cdef int character
    for i in range(is_negative, field.length):
        character = character_at(field, i)
        if c"0" <= character <= c"9" and n_digits < MOST_DIGITS:
            digits, n_digits = 10 * digits + (character - c"0"), n_digits + 1
            scale *= 10 if has_point else 1
        elif character == c"." and as_float and not has_point:
            has_point = True
        elif character != c"\r" or i != field.length - 1:  # a delimiter leaves that of CRLF
            return None
    if not n_digits:
        return None
    if as_float:
        return (-1.0 if is_negative else 1.0) * (<double>digits / <double>scale)
    return -digits if is_negative else digits


cdef inline object value_of(Text field, kind):
    """`kind(field)`, where `kind` is str, int or float; or None if that raises ValueError."""
    if kind is not STR and (number := plain_number(field, kind is FLOAT)) is not None:
        return number
    text = PyUnicode_FromKindAndData(field.kind, field.data, field.length)
    try:
        return text if kind is STR else kind(text)
    except ValueError:
        return None


cdef bint is_plain_type(kind) noexcept:
    return kind is STR or kind is INT or kind is FLOAT


cdef bint are_plain_columns(data) except -1:
    """Whether `data` lists pairs of a name and a plain type. No name may be one of `add_edge`'s."""
    if type(data) not in (list, tuple) or len(data) > MOST_COLUMNS:
        return False
    names = {"key", *PARAMETERS}
    for column in data:
        if type(column) not in (list, tuple) or len(column) != 2 or not is_plain_type(column[1]):
            return False
        if type(column[0]) is not str or column[0] in names:
            return False
        names.add(column[0])
    return True


def line_parser(comments, delimiter, nodetype, data, encoding):
    """A `LineParser` for these arguments of `read_edgelist`, or None if it could take no line."""
    if not (
        (comments is None or (type(comments) is str and comments))
        and (delimiter is None or (type(delimiter) is str and len(delimiter) == 1))
        and (nodetype is None or is_plain_type(nodetype))
        and (type(data) is bool or are_plain_columns(data))
        and type(encoding) is str
    ):
        return None
    cdef LineParser parser = LineParser()
    try:
        parser.keeps_ascii = codecs.lookup(encoding).name in ASCII_ENCODINGS
    except (LookupError, ValueError):
        return None
    parser.comment = NO_CHARACTER if comments is None else ord(comments[0])
    parser.is_whole_comment = comments is not None and len(comments) == 1
    parser.delimiter = NO_CHARACTER if delimiter is None else ord(delimiter)
    parser.node_type, parser.data, parser.encoding = nodetype or STR, data, encoding
    columns = () if type(data) is bool else data
    parser.names, parser.types = [name for name, _ in columns], [kind for _, kind in columns]
    parser.values = [None] * len(columns)
    return parser


@cython.final
cdef class LineParser:
    """The format of one file. `line_parser` makes it, for one use on one thread."""

    cdef int comment, delimiter  # the first character of each, or NO_CHARACTER
    cdef bint is_whole_comment, keeps_ascii
    cdef object node_type, data, encoding
    cdef list names, types, values  # of the typed columns; `values` are those of the latest line

    cdef inline Py_ssize_t split(self, Text line, Text* fields, Py_ssize_t room) noexcept:
        """Split a line as `str.split` does, and return how many fields it has, up to `room`."""
        cdef Py_ssize_t i, start = 0, count = 0
        cdef int found
        cdef bint at_spaces = self.delimiter == NO_CHARACTER
        for i in range(line.length + 1):
            if i < line.length:
                found = character_at(line, i)
                if not (Py_UNICODE_ISSPACE(found) if at_spaces else found == self.delimiter):
                    continue
            if start < i or not at_spaces:
                fields[count] = part_of(line, start, i)
                count += 1
                if count == room:
                    break
            start = i + 1
        return count

    cdef inline int add_edge(self, Deferral deferral, Text* fields, Py_ssize_t count) except -1:
        """Log the edge of a line that has `count` fields, at least two. Returns an Outcome."""
        cdef Py_ssize_t k, n_values = 0 if self.data is False else count - 2
        if self.data is True and n_values == 1 and fields[2].length == 2:
            # That is how `write_edgelist` ends the line of an edge without attributes.
            n_values -= character_at(fields[2], 0) == c"{" and character_at(fields[2], 1) == c"}"
        if n_values and n_values != len(self.types):
            return IN_DOUBT
        u, v = value_of(fields[0], self.node_type), value_of(fields[1], self.node_type)
        if u is None or v is None:
            return IN_DOUBT
        for k in range(n_values):
            self.values[k] = value = value_of(fields[2 + k], self.types[k])
            if value is None:
                return IN_DOUBT
        cdef PyObject** names = PySequence_Fast_ITEMS(self.names)
        cdef Attributes data = Attributes(names, PySequence_Fast_ITEMS(self.values), n_values)
        is_logged = deferral.add(False, u, v, None, data, False) is not NotImplemented
        return DONE if is_logged else GRAPH_IS_FILLED

    cdef inline int parse(self, Deferral deferral, Text line) except -1:
        """Follow `parse_edgelist` through one decoded line. Returns an Outcome."""
        cdef Text fields[MOST_COLUMNS + 3]
        cdef Py_ssize_t i, count
        for i in range(line.length):
            if character_at(line, i) == self.comment:
                if not self.is_whole_comment:
                    return IN_DOUBT
                line.length = i
                break
        while line.length and character_at(line, line.length - 1) == c"\n":
            line.length -= 1
        count = self.split(line, fields, max(len(self.types), 1) + 3)  # one more shows a surplus
        return DONE if count < 2 else self.add_edge(deferral, fields, count)

    cdef int take(self, Deferral deferral, line) except -1:
        """Take one item of the file, which should be bytes or a string. Returns an Outcome."""
        cdef Text text
        if type(line) not in (bytes, str) or len(line) > LONGEST_LINE:
            return IN_DOUBT
        if type(line) is bytes:
            text = Text(1, PyBytes_AS_STRING(line), len(<bytes>line))
            if self.keeps_ascii and is_ascii(text):
                return self.parse(deferral, text)
            try:
                line = line.decode(self.encoding)
            except (LookupError, ValueError):
                return IN_DOUBT
        text = Text(PyUnicode_KIND(line), <char*>PyUnicode_DATA(line), len(line))
        return self.parse(deferral, text)

    def lines_in_doubt(self, file, Deferral deferral):
        """Log the edges of the file's lines, and yield those lines that NetworkX must parse.

        That is all of them if there is no `deferral`, and all the rest once the graph is filled.
        """
        cdef bint is_deferred = deferral is not None and may_log(deferral)
        cdef Py_ssize_t count = 0
        cdef int outcome
        for line in file:
            outcome = self.take(deferral, line) if is_deferred else GRAPH_IS_FILLED
            if outcome != DONE:
                is_deferred = outcome != GRAPH_IS_FILLED
                yield line if isinstance(line, str) else line.decode(self.encoding)
            poll_signals(count := count + 1)

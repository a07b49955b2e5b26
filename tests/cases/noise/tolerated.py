"""Dead stores that are there on purpose."""


def header(stream):
    version = stream.read_short()  #~ finding dead-store note
    state = stream.ready()  #~ finding dead-store warning
    return stream.read_int()


def excused(message):
    kind = message.text()  # noqa: F841  #~ finding dead-store note
    return message


def empty_to_begin_with(rows):
    seen = set()  #~ finding dead-store note
    seen = set(rows)
    return seen

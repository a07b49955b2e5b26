"""Zeros and nulls that the function itself supplies."""


def last_heading(lines):
    heading = None
    for line in lines:
        if line.startswith("#"):
            heading = line
    return heading.strip()  #~ finding null-dereference


def mean(values):
    total = count = 0
    for value in values:
        total += value
        count += 1
    return total / count  #~ finding division-by-zero


def float_division_raises(value, scaled):
    factor = 2.0 if scaled else 0.0
    return value / factor  #~ finding division-by-zero


def inverted_guard(page):
    if page is None:
        return page.title  #~ finding null-dereference
    return ""


def closed_before_it_is_open(path):
    stream = None
    try:
        stream = open(path)
    finally:
        stream.close()  #~ finding null-dereference


def repeated(width: int, margin: int):
    first = (width + margin) * 2
    return first, (margin + width) * 2  #~ finding redundant-computation


def repeated_on_unknown_types(head, tail):
    return head + tail, head + tail


def merely_unknown(total, count, user=None):
    return total / count, user.name


def flagged(lines):
    heading, found = None, False
    for line in lines:
        heading, found = line, True
    return heading.strip() if found else ""


def exhaustive(kind, a, b):
    chosen = None
    if kind == "a":
        chosen = a
    elif kind == "b":
        chosen = b
    return chosen.name


def helper_raises(parser, page):
    if page is None:
        parser.error("no page")
    return page.title


def formats(translate):
    count = 0
    return translate("%d files") % count


def class_of_none():
    value = None
    return value.__class__


def catches_the_error(module, wanted):
    chosen = module if wanted else None
    try:
        return chosen.entry
    except (KeyError, AttributeError):
        return None


def filled_by_a_handler(fail):
    error = None
    try:
        fail()
    except ValueError as caught:
        error = caught
    return error.args


def manager_may_not_swallow(lock, read):
    value = None
    with lock:
        value = read()
    return value.name

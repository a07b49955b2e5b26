"""Reads that are easy to miss."""


def seen_by_locals():
    name = "a"
    return "{name}".format(**locals())


def seen_by_eval():
    n = 1
    return eval("n")


def held_until_deleted(lock):
    guard = lock()
    del guard


def in_a_decorator_and_a_default():
    wrap = staticmethod
    start = 0
    Alias = int

    @wrap
    def inner(n: Alias = start):
        return n

    return inner


def class_attributes():
    base = object

    class Local(base):
        size = 1

    return Local


def in_patterns(value, colours):
    Point = colours.Point
    red = colours.red
    match value:
        case Point(x=red.x, y=y):
            return y
        case {"k": unused, **rest}:  #~ dead unused
            return rest
        case [first, *_] if first:
            return 1


def read_in_finally(work, log):
    state = "start"
    try:
        work()
        state = "done"
        return 1
    finally:
        log(state)


def through_type(item):
    value = 1
    type(item).size = value


def subscripts_and_slices(rows):
    low, high, at = 1, 2, 3
    rows[low:high], rows[at, 0] = (), 0
    spare = 4  #~ dead spare


def later_generator(items):
    factor = 1
    scaled = (item * factor for item in items)
    factor = 2
    return list(scaled)


def updated_in_place(items, more, count: int):
    items += more
    count += len(more)  #~ dead count
    total = 0
    total += len(more)  #~ dead total

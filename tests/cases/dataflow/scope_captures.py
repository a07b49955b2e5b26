"""A class body and a default argument are no part of what a closure sees."""


def class_body_is_hidden(size):
    class Box:
        size = 2

        def grow(self):  #~ captures size:by_ref
            return size

    return Box


def default_is_not_captured(step):
    return lambda n, step=step: n + step  #~ captures none


def starred(*args):  #~ uses args +1
    return args

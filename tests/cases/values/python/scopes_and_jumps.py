"""Scopes, jumps and orders of evaluation."""

import os
import sys
import urllib.parse

limit = 3


def finally_on_each_way_out(items, log):
    state = 0
    for item in items:
        try:
            state = 1
            if item:
                continue
            state = 2
            if item is None:
                break
            state = 3
        finally:
            log(state)  #~ value state covers 1 2 3
    return state  #~ value state covers 0 1 2 3


def finally_overrides():
    while True:
        try:
            code = 1
            return code
        finally:
            code = 7
            break
    return code  #~ value code const 7


def else_is_not_guarded(parse):
    step = 0
    try:
        parse()
    except ValueError:
        return step  #~ value step const 0
    else:
        step = 1
        parse()
    return step  #~ value step const 1


def each_group_may_run(work):
    seen = 0
    try:
        work()
    except* KeyError:
        seen += 1
    except* ValueError:
        seen += 2
    return seen  #~ value seen covers 0 1 2 3


def files_swallow_nothing(path):
    done = 0
    with open(path) as first, open(path) as second:
        print(first.read(), second.read())  #~ no-null-deref
        done = 1
    return done  #~ value done const 1


def left_operand_comes_first():
    x = 1
    y = x + (x := 10)
    return y  #~ value y const 11


def read_before_the_call():
    x = 1

    def bump():
        nonlocal x
        x = 50
        return 0

    x = 1
    y = [x, bump()]
    return x, y  #~ value x covers 50


def generator_assigns(items):
    last = 0
    lazy = ((last := item) for item in items)
    last = 0
    for _ in lazy:
        pass
    return last  #~ value last covers 0 9


def chained_comparison(n):
    if 0 < n < 10:
        return 100 / n  #~ no-div-zero
    return 100 / n  #~ div-zero


def guarded_chain(node):
    return node and node.left and node.size  #~ no-null-deref


def negated_guard(node):
    return not node or node.size  #~ no-null-deref


def instance_is_not_none(value):
    if isinstance(value, (str, bytes)):
        return value.strip()  #~ no-null-deref
    return value.strip()  #~ null-deref


def exit_ends_the_path(value):
    if value is None:
        sys.exit(1)
    return value.name  #~ no-null-deref


def starred(*args, **options):
    return args.count(0), options.get("a")  #~ no-null-deref


def counts_down():
    for i in range(9, 0, -1):
        print(1 / i)  #~ value i range 1 9; no-div-zero


def own_range(range):
    for i in range(3):
        print(i)  #~ value i covers 50 "a"


def class_body_is_hidden():
    size = 1

    class Box:
        size = 2

        def grow(self):
            return size

    return Box, size  #~ value size const 1


def default_is_not_captured(step):
    return lambda n, step=step: n + step


def global_may_change(call):
    global limit
    limit = 5
    call()
    return limit  #~ value limit covers 5 6


def literal_patterns(code):
    match code:
        case None:
            return 0
        case -1 | 0:
            return 1
        case other:
            return code.real / other  #~ no-null-deref; no-div-zero


def strings():
    text = "a\tb" r"\n" "\x41\u00e9" f"{{}}"
    return text  #~ value text const "a\tb\\nA\u00e9{}"


def formatted(name):
    text = f"{name}!"
    return text.upper() % name  #~ value text type str


def submodules_are_imports(name):
    path = os.path.abspath(name)  #~ no-null-deref
    url = urllib.parse.quote(path)  #~ no-null-deref
    sys.stdout.write(url)  #~ null-deref

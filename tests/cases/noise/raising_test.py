"""A test fails on purpose."""


def raises():
    1 / 0  #~ finding division-by-zero note


def average(rows):
    count = 0
    for _ in rows:
        count += 1
    return sum(rows) / count  #~ finding division-by-zero warning

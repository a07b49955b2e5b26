"""Guards on attributes and lengths, overloading, closures, and the spelling of expressions."""


def guarded_attributes(self, order):
    if order.count != 0 and order.owner is not None:
        share = order.total / order.count  #~ no-div-zero
        return share, order.owner.name  #~ no-null-deref
    return None


def attribute_after_a_call(order, reset):
    if order.count != 0:
        reset()
        return 1 / order.count  #~ div-zero
    return 0


def property_may_differ(box):
    box.size = 5
    size = box.size
    return size  #~ value size covers 5 6


def mean(values):
    if not values:
        return 0
    return sum(values) / len(values)  #~ no-div-zero


def unguarded_mean(values):
    return sum(values) / len(values)  #~ div-zero


def formatting(name):
    return "%s" % name  #~ no-div-zero


def at_least_one(total, count):
    parts = max(1, count)
    return total / parts  #~ no-div-zero


def keyword_default(values):
    best = max(values, default=0)
    return best  #~ value best covers -3


def overloaded_equality(vector):
    same = vector == 0
    return same  #~ value same covers "elementwise"


def known_integer(text):
    size = len(text)
    if size > 0:
        return size  #~ value size range 1 _
    return size  #~ value size const 0


def counted():
    total = 0
    for index in range(2, 10):
        total = index * index  #~ value index range 2 9
    steps = 0
    while steps < 10:
        steps += 3
    while total:
        total -= 1
    return steps  #~ value steps range 10 12


def inside_a_closure(values):
    def scale(value):
        return value / factor  #~ value factor const 4; no-div-zero

    factor = 4
    return [scale(value) for value in values]


def reassigned_after_capture():
    limit = 1

    def read():
        return limit  #~ value limit covers 1 2

    limit = 2
    return read()


def huge():
    power = 2**200 + 1
    return power  #~ value power const 1606938044258990275541962092341162602522202993782792835301377


def spelling(a, b, c):  #~ repeats c*(b+a); once a + b*c
    first = (b + a) * c
    second = a - (b - c)
    third = 2 * a
    return first, second, third, c * (a + b)  #~ available (a + b) * c; available a - (b - c); available a * 2


def changed_in_the_middle(a, b):
    first = a + (a := b)
    return first, a + a  #~ not-redundant


def extended_in_place(extra):
    paths = ["lib"]
    same = paths
    before = paths + extra
    same += ["vendor"]
    return before, paths + extra  #~ not-redundant


def handed_to_a_callee(items, more, shuffle):
    before = items + more
    shuffle(items)
    return before, items + more  #~ not-redundant


def unrelated_calls(a, b, out):
    out.append(a * b)
    print(a)
    out.append(a * b)  #~ redundant a * b


def annotated_text(head: str, tail: str):  #~ once tail + head; repeats head + tail
    return head + tail, tail + head, head + tail


def none_has_a_class(value):
    kind = value.__class__  #~ no-null-deref
    return kind, value.name  #~ null-deref


def shifted_divisors(total, count):
    if count > 0:
        return total / (count + 1)  #~ no-div-zero
    if count < 0:
        return total / (count + 1)  #~ div-zero
    return total / (abs(total) + 1)  #~ no-div-zero


def float_floor():
    whole = -7.5 // 2
    half = 2**-1
    return whole, half  #~ value whole const -4.0; value half type float

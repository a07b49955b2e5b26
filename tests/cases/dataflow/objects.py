"""Taint, escape and uses in a language of references."""


def through_an_alias(item):  #~ tainted; result-needs item
    first = []
    second = first
    second.append(item)
    return first


def through_a_container(item):  #~ tainted; result-needs item
    items = []
    report = {"items": items}
    items.append(item)
    return report


def the_container_changes_alone(item):  #~ untainted
    box = [item]
    box.append(1)
    return item


def first_assignments(flag):  #~ untainted; result-needs flag
    if flag:
        level = 1
    else:
        level = 2
    return level


def from_a_file(path):  #~ tainted; stays text
    text = open(path).read()
    return len(text)


def stored_outside(target, name):  #~ untainted; escapes label
    label = name.strip()
    target.label = label


def a_closure_sees_later_assignments():
    name = "first"  #~ uses name +3

    def greet():
        return name

    name = "second"  #~ uses name -2
    return greet()


def a_handler_sees_each_store(job):
    stage = 0  #~ uses stage +6
    try:
        job()
        stage = 1  #~ uses stage +3
        job()
    except ValueError:
        return stage
    return None

"""Warnings for what a maintainer would change, and notes for the rest."""
import sys as system
from sys import exit as leave


def unpacked(path):
    head, tail = split(path)  #~ finding dead-store note
    return tail


def initialised(wide):
    width = 0  #~ finding dead-store note
    if wide:
        width = 80
    else:
        width = 40
    return width


def forgotten(rows):
    total = sum(rows)  #~ finding dead-store warning
    return rows


def aliases(kind):
    name = None
    if kind == 1:
        name = "a"
    elif kind == 2:
        system.exit(1)
    else:
        leave(2)
    return name.upper()  #~ no-null-deref


def own_function_named_exit(kind, exit):
    name = None
    if kind == 1:
        name = "a"
    else:
        exit(1)
    return name.upper()  #~ null-deref


def unknown_helper(kind):
    name = None
    if kind == 1:
        name = "a"
    else:
        complain(kind)
    return name.upper()  #~ finding null-dereference note


def carried_on(order):
    if order is None:
        print("no order")
    return order.total  #~ finding null-dereference warning


def calls_none(verbose):
    report = None
    if verbose:
        report = print
    report("done")  #~ finding null-dereference warning

"""Storing None lets go of an object. A first None, or any other value, is only a store."""


def serve(queue, request):
    task = None  #~ finding dead-store
    task, job = queue.get()
    run(task, job, request)
    task = job = None  #~ no-finding dead-store
    request = None  #~ no-finding dead-store
    job = 0  #~ finding dead-store
    queue.wait()

"""Where a call's wall time goes, by looking at its stack now and then. Unlike a tracer, that slows no stage."""

import sys
import threading
import time
import traceback

# The first of these that is on the stack names the stage.
STAGES = {
    "_tables/writer": "building the networkx graph",
    "_tables/searching": "searching for neighbours",
    "_tables/": "reading the table, duplicates and weights",
    "_inputs/": "reading the graph, and keying the positions",
    "_spins/replicas": "sampling the spins",
    "_communities/": "couplings, tree, tests and noise",
    "_layouts/": "the map",
}


def seconds_by_stage(call):
    seconds, caller, done = dict.fromkeys(STAGES.values(), 0.0), threading.get_ident(), threading.Event()

    def watch():
        last = time.perf_counter()
        while not done.wait(0.01):
            stack = traceback.walk_stack(sys._current_frames()[caller])
            files, now = " ".join(frame.f_code.co_filename for frame, _ in stack), time.perf_counter()
            if stage := next((stage for path, stage in STAGES.items() if f"nx_spmap/{path}" in files), None):
                seconds[stage] += now - last
            last = now

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        call()
    finally:
        done.set()
        watcher.join()
    return seconds

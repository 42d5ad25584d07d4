"""Times usearch's exact search. Arguments: the vectors' file, the queries' file and the dimensions."""

import json
import sys
import time

import numpy
from usearch.index import MetricKind, search

dimensions = int(sys.argv[3])
rows, queries = (numpy.fromfile(path, numpy.int8).reshape(-1, dimensions) for path in sys.argv[1:3])

results = []
for query in queries:
    times = []
    # On one thread and on all, whichever is faster.
    for threads in (1, 0):
        start = time.perf_counter()
        matches = search(rows, query, 10, MetricKind.Cos, exact=True, threads=threads)
        times.append((time.perf_counter() - start) * 1000)
    results.append({"ms": min(times), "keys": matches.keys.tolist()})
print(json.dumps(results))

"""The kernel's real side of the bridge, on standard input and output, for `kernel.ts`."""

import json
import os
import sys
from types import SimpleNamespace

from graphcell._exchange import Exchange
from graphcell._messages import answer

namespace = {"__name__": "__main__"}
shell = SimpleNamespace(
    user_ns=namespace, user_ns_hidden={}, push=namespace.update, starting_dir="."
)
exchange = Exchange(shell)


def execute(request, buffers):
    exec(request["code"], namespace)
    return {"value": namespace.pop("result", None)}, []


# Libraries print, and Spark's Java does so past Python.
replies = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
for line in sys.stdin.buffer:
    request = json.loads(line)
    body = sys.stdin.buffer.read(request["bytes"])
    content, buffers = answer(exchange.handlers | {"execute": execute}, request, [body])
    data = b"".join(buffers)
    replies.write(json.dumps({**content, "bytes": len(data)}).encode() + b"\n" + data)
    replies.flush()

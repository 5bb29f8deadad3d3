"""The kernel's side of graph cells. JupyterLab loads it when a graph first needs it."""

from typing import Any

from ._errors import GraphError

__all__ = ["GraphError"]


def load_ipython_extension(shell: Any) -> None:
    """Register the `%%graphcell` magic and the comm that graphs talk over."""
    from ._libraries import require

    # pip checks its version, but not every installer does, and an old one fails obscurely below.
    require("pyarrow", "graphcell", "install graphcell again")
    from ._bridge import Bridge

    Bridge.of(shell)

"""The decorators that compile the kernels of spprc, dca and colgen, with a disk cache that is never stale.

This package is internal to the three; see docs/architecture.md.
"""

from cachedjit.decorators import helper, hot_kernel, inline, kernel

__all__ = ["helper", "hot_kernel", "inline", "kernel"]

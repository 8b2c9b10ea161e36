#!python
"""Starts the exemplar command that lies in the package, without importing the package."""

import importlib.util
import os
import signal
import sys

package = importlib.util.find_spec("exemplar")
if package is None or package.origin is None:
    sys.exit("exemplar: the package libexemplar is not installed")
# Python ignores these two, and the command would inherit that.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
os.execv(os.path.join(os.path.dirname(package.origin), "exemplar"), sys.argv)

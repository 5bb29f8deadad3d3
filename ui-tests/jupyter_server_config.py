"""The server for browser tests. It has no token, so it listens on loopback only."""

import atexit
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from jupyterlab.galata import configure_jupyter_server

UNUSED_PLUGINS = [
    "@jupyterlab/apputils-extension:announcements",
    "@jupyterlab/debugger-extension",
    "@jupyterlab/extensionmanager-extension",
    "@jupyterlab/lsp-extension",
    "@jupyterlab/notebook-extension:language-server",
    "@jupyterlab/fileeditor-extension:language-server",
    "@jupyterlab/terminal-extension",
    "jupyterlab-jupytext",
    "nbdime-jupyterlab",
]

# Settings, signatures and history stay out of the developer's own.
home = Path(tempfile.mkdtemp(prefix="graphcell-tests-"))
atexit.register(shutil.rmtree, home, ignore_errors=True)
for variable, folder in [
    ("IPYTHONDIR", "ipython"),
    ("JUPYTERLAB_GALATA_ROOT_DIR", "files"),
    ("JUPYTER_CONFIG_DIR", "config"),
    ("JUPYTER_DATA_DIR", "data"),
]:
    (home / folder).mkdir()
    os.environ[variable] = str(home / folder)

# So that a notebook in a test's folder reads `../node_modules/…` as the examples do.
(home / "files" / "node_modules").symlink_to(Path(__file__).parents[1] / "node_modules")

(home / "config" / "labconfig").mkdir()
(home / "config" / "labconfig" / "page_config.json").write_text(
    json.dumps({"disabledExtensions": dict.fromkeys(UNUSED_PLUGINS, True), "buildCheck": False})
)

echo = home / "data" / "kernels" / "echo"
echo.mkdir(parents=True)
script = str(Path(__file__).parent / "support" / "echo_kernel.py")
arguments = [sys.executable, script, "-f", "{connection_file}"]
(echo / "kernel.json").write_text(
    json.dumps({"argv": arguments, "display_name": "Echo", "language": "echo"})
)

example = Path(__file__).parents[1] / "examples" / "extension" / "labextension"
(home / "data" / "labextensions").mkdir()
(home / "data" / "labextensions" / "graphcell-example-extension").symlink_to(example)

c = get_config()  # noqa: F821
configure_jupyter_server(c)
c.ServerApp.ip = "127.0.0.1"
c.ServerApp.allow_root = True
c.ServerApp.base_url = os.environ.get("GRAPHCELL_BASE_URL", "/")
c.ServerApp.log_level = "ERROR"
c.ServerApp.jpserver_extensions = dict.fromkeys(
    ["jupyter_lsp", "jupyterlab_jupytext", "nbdime"], False
)
c.LabApp.user_settings_dir = str(home / "settings")
c.LabApp.workspaces_dir = str(home / "workspaces")
c.JupyterNotebookApp.expose_app_in_browser = True
c.JupyterNotebookApp.user_settings_dir = str(home / "settings")
c.SQLiteYStore.db_path = str(home / "ystore.db")
c.YDocExtension.session_store_path = str(home / "sessions.json")
c.FileContentsManager.delete_to_trash = False
c.NotebookNotary.db_file = ":memory:"
c.NotebookNotary.secret = os.urandom(32)

"""Lets applications that were written for Ryu run under os-ken, which is Ryu under another name.

It is on the PYTHONPATH of every external controller. Where Ryu itself is installed and runs, it steps aside.
"""
import importlib
import importlib.machinery
import importlib.util
import os
import sys


class UnderRyusName:
    """Finds ryu.X as the very module os_ken.X: with a copy, an application would wait for events of other classes."""

    def find_spec(self, name, path=None, target=None):
        return importlib.machinery.ModuleSpec(name, self) if name.startswith("ryu.") else None

    def create_module(self, spec):
        return None

    def exec_module(self, placeholder):
        name = placeholder.__name__
        own_name = "os_ken" + name[len("ryu"):]
        try:
            module = importlib.import_module(own_name)
        except ModuleNotFoundError as error:
            if error.name != own_name:
                raise
            raise ImportError(
                f"os-ken has nothing like {name}. Copy that file from Ryu next to your application and import it "
                "from there, or install Ryu and run ryu-manager."
            ) from None
        sys.modules[name] = module


def _installed_ryu():
    here = os.path.dirname(os.path.dirname(__file__))
    return importlib.machinery.PathFinder.find_spec("ryu", [folder for folder in sys.path if folder != here])


_ryu = None if "os_ken" in sys.modules else _installed_ryu()
if _ryu and _ryu.loader:
    sys.modules["ryu"] = importlib.util.module_from_spec(_ryu)
    _ryu.loader.exec_module(sys.modules["ryu"])
else:
    from os_ken import exception
    from os_ken.base import app_manager

    app_manager.RyuApp = app_manager.OSKenApp
    exception.RyuException = exception.OSKenException
    sys.meta_path.insert(0, UnderRyusName())

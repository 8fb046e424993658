"""Make `import qiime2[.x]` give `rachis[.x]`, for the test venv whose wheel has no `qiime2`."""

import importlib
import importlib.util
import sys


class RachisAsQiime2:
    """An import finder and loader that hands out rachis's own modules, never copies of them."""

    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] != "qiime2":
            return None
        # A missing submodule must fail as it would in a real `qiime2` package.
        if importlib.util.find_spec(self.real_name(name)) is None:
            return None
        return importlib.util.spec_from_loader(name, self)

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        # Python returns whatever is in sys.modules afterwards, so the empty module is dropped.
        sys.modules[module.__name__] = importlib.import_module(self.real_name(module.__name__))

    @staticmethod
    def real_name(name):
        return "rachis" + name[len("qiime2") :]


sys.meta_path.insert(0, RachisAsQiime2())

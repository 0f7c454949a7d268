"""The compile cache, in a copy of the package whose model is two tiny kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import deadorgone as dg

KERNEL = "from deadorgone._jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
SOURCES = {
    "model/hazards/constants.py": "RATE = 1\n",
    "model/hazards/flat.py": KERNEL.format(
        "from deadorgone.model.hazards.constants import RATE", "hazard", "RATE * 2"
    ),
    "sampling/chain.py": KERNEL.format(
        "from deadorgone.model.hazards.flat import hazard", "step", "hazard() * 10"
    ),
}
IMPORT = "from deadorgone._jit import is_compiled; from deadorgone.sampling.chain import step"
STEP = f"{IMPORT}; print(is_compiled(step), step())"


class Install:
    def __init__(self, folder, home):
        self.folder, self.package, self.home = folder, folder / "deadorgone", home
        for name, source in SOURCES.items():
            (self.package / name).parent.mkdir(parents=True, exist_ok=True)
            (self.package / name).write_text(source)
        (self.package / "__init__.py").touch()
        for name in ("_jit.py", "kernel_cache.py"):
            shutil.copy(Path(dg.__file__).with_name(name), self.package)

    def forbid_writing(self):
        """A file in the folder's place stops even an administrator."""
        (self.package / "__pycache__").touch()

    def edit(self, name, old, new):
        (self.package / name).write_text((self.package / name).read_text().replace(old, new))

    def start(self, code):
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA", "XDG"))}
        return subprocess.Popen(
            [sys.executable, "-B", "-u", "-c", code],
            cwd=self.folder,
            env=environment | {"HOME": str(self.home)},
            text=True,
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
        )

    def run(self, code=STEP):
        return "".join(self.start(code).communicate()).strip()


def caches(folder):
    return set(folder.rglob("kernels-*"))


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path / "one", tmp_path / "home")


needs_home = pytest.mark.skipif(sys.platform == "win32", reason="Windows ignores HOME")


@needs_home
def test_a_read_only_install_keeps_its_kernels_but_never_runs_an_old_one(install, tmp_path):
    other = Install(tmp_path / "other", install.home)
    other.forbid_writing()
    other.run(IMPORT)
    theirs = caches(install.home)
    install.forbid_writing()
    assert [install.run(), install.run()] == ["False 20", "True 20"]
    install.edit("model/hazards/flat.py", "* 2", "* 3")
    assert install.run() == "False 30"
    assert len(theirs) == len(caches(install.home) - theirs) == 2 and theirs < caches(install.home)


def test_an_old_cache_goes_once_no_process_uses_it(install):
    with install.start(f"{IMPORT}; print(); input(); print(step())") as running:
        running.stdout.readline()
        old = caches(install.package)
        install.edit("model/hazards/constants.py", "1", "4")
        install.run(IMPORT)
        assert old < caches(install.package)
        assert running.communicate("\n") == ("20\n", "")
    assert install.run() == "False 80"
    assert len(caches(install.package)) == 2 and not old & caches(install.package)


@needs_home
def test_with_nowhere_to_write_it_compiles_afresh_and_says_so(install):
    install.forbid_writing()
    install.home.touch()
    printed = install.run()
    assert printed.startswith("False 20\n") and printed.count("NUMBA_CACHE_DIR") == 1

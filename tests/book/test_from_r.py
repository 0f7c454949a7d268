"""The R page's code, where R is installed."""

import re
import shutil
import subprocess

import pytest

import deadorgone as dg
from tools import book, downloads


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_reads_what_python_reads(tmp_path):
    page = (book.ROOT / "book/reference/from_r.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```r\n(.*?)```", page, flags=re.DOTALL))
    (tmp_path / "page.R").write_text(code, encoding="utf-8")
    downloads.write_data(tmp_path)
    done = subprocess.run(
        ["Rscript", "page.R"],
        cwd=tmp_path,
        env=book.kernel_environment(),
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    left = dg.load(tmp_path / "results/fit.nc").fates()["p_dispersed"].sum()
    assert float(done.stdout.split()[-1]) == pytest.approx(left, rel=1e-6)
    assert (tmp_path / "Rplots.pdf").exists()

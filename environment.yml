# For conda, on any system:
#     conda env create -f environment.yml
#     conda activate deadorgone
#     python tools/make.py book        (or test, lint, pdf, notebooks, lab, bench, versions)
# A test keeps this list in step with pyproject.toml.
name: deadorgone
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - numpy>=2.0
  - scipy>=1.13
  - pandas>=2.2.2
  - matplotlib>=3.9
  - numba>=0.61
  - pip
  - pip:
      - --editable .[dev]

# For conda, on any system:
#     conda env create -f environment.yml
#     conda activate deadorgone
#     python tools/make.py book        (or test, lint, pdf, notebooks, lab, bench)
# A test keeps this list in step with pyproject.toml.
name: deadorgone
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - numpy>=1.26
  - scipy>=1.12
  - pandas>=2.2
  - matplotlib>=3.8
  - numba>=0.61
  - pip
  - pip:
      - --editable .[dev]

# Every target installs what it needs. With no make: python tools/make.py book
# ARGS goes to the task, as in: make test ARGS="-k hazard"
PYTHON ?= python3
TASKS := book test lint pdf notebooks lab bench versions install

.PHONY: help $(TASKS)
.NOTPARALLEL:

help:
	@$(PYTHON) tools/make.py --help

$(TASKS):
	@$(PYTHON) tools/make.py $@ $(ARGS)

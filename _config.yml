title: Dead or gone?
author: the deadorgone developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "deadorgone", "tests", "tools", "benchmarks", "notebooks"]

execute:
  # "inline" runs every cell on every read, and lets the prose quote results with {eval}.
  execute_notebooks: inline
  eval_regex: ".+"
  show_tb: true
  run_in_temp: true
  stderr_output: warn
  timeout: 600

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

latex:
  use_jupyterbook_latex: false

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    book_site: book/_ext
    parallel_pages: book/_ext
    page_links: book/_ext
    questions: book/_ext
  recursive_update: true
  config:
    project: Dead or gone?
    language: en
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_rtype: false
    napoleon_use_param: false
    napoleon_use_ivar: true
    bibtex_reference_style: author_year_round
    bibtex_default_style: plain
    myst_heading_anchors: 0
    math_numfig: true
    numfig_secnum_depth: 1
    numfig_format: {figure: "Figure %s", table: "Table %s"}
    nb_merge_streams: true
    nb_render_markdown_format: myst
    # The site has no kernel, so each widget's self-contained HTML stands in for the live one.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides:
      - ["*", "application/vnd.jupyter.widget-view+json", null]
    html_static_path: [book/_static]
    html_css_files: [book.css, questions.css]
    html_favicon: book/_static/favicon.svg
    html_copy_source: false
    html_show_sourcelink: false
    html_context: {default_mode: light}
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
      use_fullscreen_button: false
      show_toc_level: 1
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark

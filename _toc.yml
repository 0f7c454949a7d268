format: jb-book
root: book/welcome
parts:
  - caption: Counting survivors
    numbered: 2
    chapters:
      - file: book/01_rates
      - file: book/02_life_tables
      - file: book/03_following_individuals
  - caption: The model
    numbered: 2
    chapters:
      - file: book/04_dead_or_gone
      - file: book/05_hazard_and_survival
      - file: book/06_leaving_home
      - file: book/07_likelihood
      - file: book/08_priors
      - file: book/09_conditional_posteriors
      - file: book/10_making_it_fast
  - caption: Evidence
    numbered: 2
    chapters:
      - file: book/11_simulation_study
      - file: book/12_when_assumptions_bend
      - file: book/13_lion_analogue
      - file: book/14_two_populations
      - file: book/15_your_own_animals
  - caption: Beyond the paper
    numbered: 2
    chapters:
      - file: book/16_what_changes_mortality
      - file: book/17_when_dates_are_uncertain
      - file: book/18_dead_gone_or_unseen
  - caption: Reference
    chapters:
      - file: book/reference/notation
      - file: book/reference/paper_map
      - file: book/reference/file_formats
      - file: book/reference/api
      - file: book/reference/command_line
      - file: book/reference/checks
      - file: book/reference/from_basta_and_mark
      - file: book/reference/from_r
      - file: book/reference/departures
      - file: book/reference/misprints
      - file: book/reference/validation
      - file: book/reference/speed
      - file: book/reference/teachers
      - file: book/reference/bibliography

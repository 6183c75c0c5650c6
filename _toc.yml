format: jb-book
root: index
parts:
  - caption: Start here
    chapters:
      - file: chapters/calculator
      - file: chapters/primer
      - file: chapters/primer_records
  - caption: The five papers
    chapters:
      - file: chapters/changing_environment
        sections:
          - file: chapters/changing_environment_audit
      - file: chapters/tradeoff_life
        sections:
          - file: chapters/tradeoff_life_audit
      - file: chapters/condition_based
        sections:
          - file: chapters/condition_based_audit
      - file: chapters/overhaul_schedule
        sections:
          - file: chapters/overhaul_schedule_audit
      - file: chapters/environment_maintenance
        sections:
          - file: chapters/environment_maintenance_audit
      - file: chapters/in_the_field
      - file: chapters/scorecard
  - caption: Beyond the papers
    chapters:
      - file: chapters/open_questions
      - file: chapters/which_policy
      - file: chapters/fleet_forecast
  - caption: Your own work
    chapters:
      - file: chapters/your_data
      - file: chapters/browser
      - file: chapters/install
      - file: chapters/rerun
      - file: chapters/plan
      - file: chapters/files
      - file: chapters/wear
      - file: chapters/teaching
  - caption: Reference
    chapters:
      - file: chapters/glossary
      - file: chapters/methods
        sections:
          - file: chapters/methods_ages
          - file: chapters/methods_schedules
          - file: chapters/methods_fitting
          - file: chapters/fits_sites
          - file: chapters/fits_repairs
      - file: chapters/api
      - file: chapters/contributing

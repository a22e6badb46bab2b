version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    misspell:
      ignore-rules: [artefact] # the original's spelling
  exclusions:
    presets:
      - std-error-handling # Close, Remove, and prints to a stream
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

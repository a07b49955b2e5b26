# An edit in one file can break a contract in another, so neither hook takes file names.
- id: purelens
  name: purelens check
  description: Hold the code to its purity contracts. Builds purelens with Cargo.
  entry: purelens check
  language: rust
  files: &checked '(\.(rs|pyi?|[cm]?[jt]sx?|go|java|kts?|cs|swift)|(^|/)(Cargo\.(toml|lock)|purelens.*\.toml))$'
  pass_filenames: false

- id: purelens-installed
  name: purelens check
  description: Hold the code to its purity contracts, with the purelens that is on PATH.
  entry: purelens check
  language: system
  files: *checked
  pass_filenames: false

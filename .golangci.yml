version: "2"
linters:
  enable: [bodyclose, errorlint, exhaustive, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    errcheck:
      # Closing what was only read cannot lose anything. Writers check their Close.
      exclude-functions: ["(*os.File).Close", "(*os.Root).Close", "(io.Closer).Close", "(io.ReadCloser).Close", "(io/fs.File).Close"]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

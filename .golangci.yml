version: "2"
linters:
  enable: [bodyclose, depguard, errorlint, exhaustive, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    depguard: # the floors of docs/architecture.md
      rules:
        types:
          list-mode: lax
          files: ["**/geom/*.go", "**/drawing/*.go", "**/problem/*.go", "!$test"]
          allow: [nfpd/geom, nfpd/drawing, nfpd/problem]
          deny:
            - {pkg: nfpd/, desc: it is on a higher floor}
        base:
          list-mode: lax
          files: ["**/internal/base/**/*.go", "!$test"]
          allow: [nfpd/geom, nfpd/drawing, nfpd/problem, nfpd/internal/base]
          deny:
            - {pkg: nfpd/, desc: it is on a higher floor}
        public:
          list-mode: lax
          files: ["**/dxfio/*.go", "**/svgio/*.go", "**/orbital/*.go", "**/nest/*.go", "**/gcode/*.go", "**/watch/*.go", "**/systemd/*.go", "**/nest/internal/**/*.go", "**/gcode/internal/**/*.go", "!$test"]
          allow: [nfpd/geom, nfpd/drawing, nfpd/problem, nfpd/internal/base, nfpd/orbital, nfpd/nest/internal, nfpd/gcode/internal]
          deny:
            - {pkg: nfpd/, desc: it is on a higher floor}
        job:
          list-mode: lax
          files: ["**/internal/job/*.go", "**/internal/job/**/*.go", "!$test"]
          deny:
            - {pkg: nfpd/internal/app, desc: it is on a higher floor}
            - {pkg: nfpd/watch, desc: a job knows no hot folder}
            - {pkg: go.uber.org/zap, desc: a job returns its problems}
        stages:
          list-mode: lax
          files: ["**/internal/job/*/*.go", "!$test"]
          deny:
            - {pkg: nfpd/internal/job$, desc: the job stands on its stages}
        verify:
          list-mode: lax
          files: ["**/internal/job/verify/*.go", "!$test"]
          deny:
            - {pkg: nfpd/nest, desc: verify shares no logic with what it checks}
            - {pkg: nfpd/internal/job/offcut, desc: verify shares no logic with what it checks}
            - {pkg: nfpd/orbital, desc: verify shares no logic with what it checks}
            - {pkg: nfpd/internal/base/offset, desc: verify shares no logic with what it checks}
            - {pkg: nfpd/internal/base/arcfit, desc: verify shares no logic with what it checks}
        planning:
          list-mode: lax
          files: ["**/nest/internal/planning/*.go", "!$test"]
          deny:
            - {pkg: nfpd/orbital, desc: only the look-ups and the model know no-fit polygons}
    exhaustive:
      default-signifies-exhaustive: true
    errcheck:
      # Closing what was only read cannot lose anything. Writers check their Close.
      exclude-functions: ["(*os.File).Close", "(*os.Root).Close", "(io.Closer).Close", "(io.ReadCloser).Close", "(io/fs.File).Close"]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

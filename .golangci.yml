version: "2"
run:
  tests: true
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        libraries:
          files: ["**/vault/*.go", "**/discovery/*.go", "**/sapiclient/*.go", "!$test"]
          list-mode: lax
          allow: [keyturn/internal/disk, keyturn/internal/hint, keyturn/internal/plain, keyturn/internal/site$, keyturn/internal/web]
          deny: [{pkg: keyturn/, desc: imports point one way}]
        leaves:
          files: ["**/internal/clock/**", "**/internal/disk/**", "**/internal/hint/**", "**/internal/plain/**", "**/internal/site/**", "**/internal/password/**", "**/internal/web/**", "**/internal/desktop/**", "**/internal/sitedata/**", "**/internal/forms/**", "!$test"]
          list-mode: lax
          allow: [keyturn/internal/disk, keyturn/internal/hint, keyturn/internal/password, keyturn/internal/plain, keyturn/internal/site$, keyturn/internal/web]
          deny: [{pkg: keyturn/, desc: imports point one way}]
        ledger:
          files: ["**/internal/ledger/*.go", "!$test"]
          list-mode: lax
          allow: [keyturn/internal/audit, keyturn/internal/catalog, keyturn/internal/clock, keyturn/internal/details, keyturn/internal/hint, keyturn/internal/manager$, keyturn/internal/plain, keyturn/internal/site$, keyturn/vault]
          deny: [{pkg: keyturn/, desc: imports point one way}]
        catalog:
          files: ["**/internal/catalog/*.go", "!$test"]
          list-mode: lax
          allow: [keyturn/internal/audit, keyturn/internal/clock, keyturn/internal/hint, keyturn/internal/manager$, keyturn/internal/plain, keyturn/internal/site, keyturn/vault, keyturn/discovery, keyturn/sapiclient]
          deny: [{pkg: keyturn/, desc: the catalog only reads}]
        intake:
          files: ["**/internal/ledger/intake/*.go", "!$test"]
          list-mode: lax
          allow: [keyturn/vault]
          deny: [{pkg: keyturn/, desc: the ledger imports the managers and they import this}]
        ledger-stays-local:
          files: ["**/internal/ledger/**", "**/internal/catalog/*.go", "!$test"]
          deny:
            - {pkg: net/http, desc: the ledger touches neither the network nor another program}
            - {pkg: os/exec, desc: the ledger touches neither the network nor another program}
        faces:
          files: ["**/tui/**", "**/internal/cli/*.go", "!$test"]
          deny:
            - {pkg: keyturn/internal/demo, desc: a face knows neither the demo nor a protocol}
            - {pkg: keyturn/sapiclient, desc: a face knows neither the demo nor a protocol}
        app:
          files: ["**/tui/**", "!$test"]
          deny:
            - {pkg: keyturn/internal/transfer, desc: the app knows files through exchange}
        runs:
          files: ["**/internal/rotation/*.go", "!$test"]
          deny:
            - {pkg: net/http, desc: a route speaks the protocol}
            - {pkg: keyturn/sapiclient, desc: a route speaks the protocol}
        below-the-routes:
          files: ["**/internal/audit/**", "**/internal/browser/**", "**/internal/details/**", "**/internal/exchange/**", "**/internal/manager/**", "**/internal/oauth/**", "**/internal/prefs/**", "**/internal/survey/**", "**/internal/transfer/**", "!$test"]
          deny:
            - {pkg: keyturn/internal/rotation, desc: imports point one way}
            - {pkg: keyturn/internal/workflow, desc: imports point one way}
        browser:
          files: ["**/internal/browser/**", "!$test"]
          deny:
            - {pkg: keyturn/vault, desc: the browser does not know the vault}
        below-the-faces:
          files: ["**/internal/**", "!**/tui/**", "!$test"]
          deny:
            - {pkg: keyturn/tui, desc: only the app draws}
            - {pkg: github.com/charmbracelet, desc: only the app draws}
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    nolintlint:
      require-explanation: true
      require-specific: true
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

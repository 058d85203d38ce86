version: 2
project_name: redate

before:
  hooks:
    - go run ./internal/cli/manual .manual

builds:
  - env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X github.com/redate/redate/internal/cli.version=v{{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - README.md
      - docs/*
      - { src: .manual/*, dst: manual }
      - { src: internal/datetext/names.LICENSE, dst: CLDR.LICENSE }

nfpms:
  - formats: [deb]
    section: text
    maintainer: The redate developers
    homepage: https://github.com/redate/redate
    description: Regularize the dates in scholarly XML, in bulk
    contents:
      - { src: .manual/*.1, dst: /usr/share/man/man1/ }
      - { src: .manual/redate.bash, dst: /usr/share/bash-completion/completions/redate }
      - { src: .manual/_redate, dst: /usr/share/zsh/vendor-completions/_redate }
      - { src: .manual/redate.fish, dst: /usr/share/fish/vendor_completions.d/redate.fish }
      - { src: docs/*, dst: /usr/share/doc/redate/ }
      - { src: internal/datetext/names.LICENSE, dst: /usr/share/doc/redate/CLDR.LICENSE }

checksum:
  name_template: checksums.txt

changelog:
  disable: true

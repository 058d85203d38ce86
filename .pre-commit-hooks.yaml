# Both hooks run serially: redate uses every core itself, and -w takes locks.
# The "--" keeps a file name that starts with a dash from being read as a flag.
- id: redate-check
  name: check dates in XML
  description: Lists the dates that redate would rewrite, and those that are wrong.
  entry: redate check --quiet
  args: [--]
  language: golang
  files: '(?i)\.(xml|nxml|jats)(\.(gz|zst))?$'
  require_serial: true
- id: redate
  name: regularize dates in XML
  description: Rewrites months and days as two digits, and changes no other byte.
  entry: redate --in-place --quiet
  args: [--]
  language: golang
  files: '(?i)\.(xml|nxml|jats)(\.(gz|zst))?$'
  require_serial: true

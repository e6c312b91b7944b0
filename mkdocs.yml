site_name: heursmith
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
plugins:
  # Words in code end at brackets, signs and points too.
  - search: {separator: '[\s\-,:=@()\[\]"`/]+|\.(?!\d)'}
extra_javascript: [search.js]
hooks: [tools/site_links.py]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, toc: {permalink: true}]
not_in_nav: source/
validation:
  anchors: warn
nav:
  - index.md
  - gallery.md
  - Tutorials:
      - tutorials/solver.md
      - tutorials/problem.md
      - tutorials/rule.md
      - tutorials/algorithm.md
  - Guides:
      - solving.md
      - studies.md
      - report.md
      - export.md
      - plugins.md
      - modelling.md
      - algorithms.md
      - irace.md
      - operators.md
      - rules.md
      - grammars.md
      - files.md
      - exact.md
      - clusters.md
      - extending.md
  - Problems:
      - problems/tsp.md
      - problems/jobshop.md
      - problems/flexible-jobshop.md
      - problems/print-shop.md
      - problems/tmdsp.md
      - problems/flowshop.md
      - problems/common-server.md
      - problems/blocking-jobshop.md
  - Reference:
      - python.md
      - designs.md
      - components.md
      - limits.md
      - benchmarks.md
      - ge-adea.md
      - architecture.md
      - papers.md

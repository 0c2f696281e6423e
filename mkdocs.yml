site_name: china-pension-microsim
theme:
  name: material
  font: false # none from the web, which is often out of reach in China
  features: [content.code.copy, navigation.footer, navigation.sections]
plugins:
  - search:
      separator: '[\s\u200b\-_.,:/()]+' # jieba parts Chinese words with a zero-width space
markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
use_directory_urls: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start: [index.md, Tutorial: tutorial.md, 中文教程: tutorial.zh.md, recipes.md, install.md]
  - Guides: [scenarios.md, reforms.md, own-reforms.md, uncertainty.md, provinces.md, explorer.md, funded-pillars.md, own-data.md]
  - Method: [method.md, rules.md, assumptions.md, demography.md, data.md]
  - Evidence: [validation.md, papers.md, papers-today.md, performance.md]
  - Reference: [commands.md, api.md, scenario-keys.md, outputs.md, distribution.md, glossary.md, architecture.md, changelog.md]

# The look that every template shares. Paths start from the folder of the template.
format:
  html:
    theme: none
    minimal: true
    filters: [{at: post-quarto, path: _style/quarto.lua}]
    css: _style/report.css
    embed-resources: true
    html-math-method: mathml
  typst:
    papersize: a4
    syntax-highlighting: idiomatic
    margin: {x: 2.2cm, y: 2.3cm}
    include-in-header: _style/report.typ
  docx:
    filters: [{at: post-quarto, path: _style/quarto.lua}]
  gfm:
    filters: [{at: post-quarto, path: _style/quarto.lua}]

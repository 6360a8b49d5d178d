# The look that every template shares. Paths start from the folder of the template.
# What is set here wins over the front matter.
format:
  html:
    filters: [{at: post-quarto, path: _style/quarto.lua}]
    css: _style/report.css
    embed-resources: true
    html-math-method: mathml
  typst:
    filters: [{at: post-quarto, path: _style/quarto.lua}]
    syntax-highlighting: idiomatic
    margin: {x: 2.2cm, y: 2.3cm}
    include-in-header: _style/report.typ
  docx:
    filters: [{at: post-quarto, path: _style/quarto.lua}]
  gfm:
    filters: [{at: post-quarto, path: _style/quarto.lua}]

// The look of a PDF report, on both engines.
#let ink = rgb("#16212b")
#let accent = rgb("#0b5c94")

// Keeps a block with the next. Quarto up to 1.6 has a Typst that cannot.
#let with-next = if sys.version >= version(0, 12) { (sticky: true) } else { (:) }

// Lets a long word break anywhere, rather than run off the page or into the next column.
#let loosened(word) = word.text.clusters().map(box).join()

#set text(fill: ink)
#show heading: set text(fill: accent)
#show heading: set block(above: 1.5em, below: 0.8em)
#show link: set text(fill: accent)

#show raw.where(block: true): set block(width: 100%, inset: 8pt, radius: 2pt, fill: rgb("#f4f6f8"))
#show raw.where(block: true): set text(size: 8pt)
#show raw.where(block: true): code => {
  show regex("\\S{44,}"): loosened
  code
}

// The arguments are those that Quarto passes to its own function of this name.
#let callout(body: [], title: [], icon_color: accent, ..rest) = block(
  width: 100%, inset: (x: 10pt, y: 8pt), breakable: true,
  fill: icon_color.lighten(93%), stroke: (left: 2.5pt + icon_color),
  {
    block(..with-next, below: 0.7em, strong(title))
    body
  },
)

#show figure.where(kind: "quarto-float-fig"): float => block(above: 1.4em, below: 1.4em, float)
#show figure.where(kind: "quarto-float-tbl"): float => block(above: 1.4em, below: 1.4em, float)
#show figure.where(kind: "quarto-float-tbl"): set block(breakable: true)
#show figure.caption.where(position: top): caption => block(..with-next, caption)
#show figure.caption: set text(size: 0.9em, fill: rgb("#414d58"))
#show figure.where(kind: table): set block(breakable: true)
#show table.cell.where(y: 0): strong
#set table.hline(stroke: 0.5pt + ink)
#show table: grid => layout(page => {
  set par(justify: false)
  set text(hyphenate: false, number-width: "tabular")
  let crowded = grid.columns.len() > 8 or (grid.columns.len() > 4 and measure(grid).width > page.width)
  let scale = if crowded { calc.max(0.6, calc.min(0.85, 8 / grid.columns.len())) } else { 0.9 }
  set text(size: scale * 1em)
  let longest-word = if crowded { calc.max(10, calc.floor(110 / grid.columns.len())) } else { 28 }
  show regex("\\S{" + str(longest-word) + ",}"): loosened
  let long = measure(block(width: page.width, grid)).height > 8cm
  block(stroke: (y: 0.8pt + ink), breakable: long, grid)
})

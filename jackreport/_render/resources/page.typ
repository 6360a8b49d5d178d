#let horizontalrule = line(length: 100%, stroke: 0.5pt + gray)
#let divider() = horizontalrule
#let report-caption(above: false, body) = block(sticky: above, width: 100%, above: 0.7em, below: 0.7em, {
  set text(size: 0.9em, fill: rgb("#414d58"))
  body
})
// A short table stays in one piece; a long one runs on over the page.
#let report-float(is-table: false, body) = block(above: 1.4em, below: 1.4em, layout(page => {
  let limit = if is-table { 0.45 } else { 1 } * page.height
  let tall = measure(block(width: page.width, body)).height > limit
  block(width: 100%, breakable: tall, body)
}))

#set page(paper: "$if(papersize)$$papersize$$else$a4$endif$", margin: (x: 2.2cm, y: 2.3cm), numbering: "1")
#set text(size: $if(fontsize)$$fontsize$$else$11pt$endif$, lang: "$if(lang)$$lang$$else$en$endif$".split("-").first())
$if(mainfont)$
#set text(font: "$mainfont$")
$endif$
#set table(stroke: none)
$for(header-includes)$
$header-includes$
$endfor$

$if(title)$
#set document(title: [$title$])
#block(below: 1.6em, width: 100%, inset: (bottom: 0.9em), stroke: (bottom: 0.6pt + rgb("#c9d1d8")))[
#text(size: 1.9em, weight: "bold")[$title$]

#set text(fill: rgb("#55626e"))
$if(subtitle)$
#text(size: 1.15em)[$subtitle$]

$endif$
$for(author)$#[$author$]$sep$, $endfor$ $if(date)$#h(1fr) #[$date$]$endif$
]
$endif$
$if(abstract)$
#pad(x: 2em)[$abstract$]
$endif$
$if(toc)$
#outline(depth: $toc-depth$)
$endif$

$body$

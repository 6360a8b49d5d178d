-- Under Quarto, lays out callouts, figures and tables as the built-in engine does.

local MOST_COLUMNS_AT_FULL_SIZE = 8
local CALLOUT_COLOURS = {
  note = "#0072b2", tip = "#007f5f", warning = "#b87800", important = "#b8400a", caution = "#b87800",
}
local html, pdf, word, markdown = {}, {}, {}, {}

local function title_of(callout)
  local title = callout.title and quarto.utils.as_inlines(callout.title) or {}
  return #title > 0 and title or pandoc.Inlines((callout.type:gsub("^%l", string.upper)))
end

-- HTML: the structure that report.css styles.

function html.Callout(callout)
  local heading = pandoc.Div(pandoc.Para(pandoc.Strong(title_of(callout))), { class = "callout-title" })
  local body = pandoc.Div(quarto.utils.as_blocks(callout.content))
  return pandoc.Div({ heading, body }, { callout.attr.identifier, { "callout", "callout-" .. callout.type } })
end

function html.Table(grid)
  grid.colspecs = grid.colspecs:map(function(column) return { column[1] } end)
  return pandoc.Div(grid, { class = "table-scroll", tabindex = "0" })
end

-- PDF: Quarto's own callouts have icons, which Quarto 1.7 must download.

function pdf.Callout(callout)
  local function raw(source) return pandoc.Blocks({ pandoc.RawBlock("typst", source) }) end
  local colour = CALLOUT_COLOURS[callout.type] or CALLOUT_COLOURS.note
  return pandoc.Div(raw('#callout(icon_color: rgb("' .. colour .. '"), title: [')
    .. pandoc.Blocks({ pandoc.Plain(title_of(callout)) }) .. raw("], body: [")
    .. quarto.utils.as_blocks(callout.content) .. raw("])"))
end

-- Word

local function styled(name, blocks)
  return pandoc.Div(blocks, { ["custom-style"] = name })
end

-- Quarto would put each figure and table inside a table of its own, which centres every column
-- and lets a page end at the caption.
function word.FloatRefTarget(float)
  if float.parent_id or float.has_subfloats then return nil end
  local body, above = quarto.utils.as_blocks(float.content), quarto.doc.crossref.cap_location(float) == "top"
  if float.type == "Figure" and #body == 1 and (body[1].t == "Plain" or body[1].t == "Para") then
    body = pandoc.Blocks({ styled("Figure", pandoc.Para(body[1].content)) })
  elseif float.type ~= "Table" then
    return nil
  end
  quarto.doc.crossref.decorate_caption_with_crossref(float)
  local caption = pandoc.Para(quarto.utils.as_inlines(float.caption_long))
  body:insert(above and 1 or #body + 1, styled(above and "Table Caption" or "Image Caption", caption))
  return pandoc.Div(body, { id = float.identifier })
end

function word.Image(image)
  local alt = image.attributes["fig-alt"]
  if alt then image.caption = pandoc.Inlines({ pandoc.Str(alt) }) end
  return image
end

function word.Table(grid)
  if #grid.colspecs <= MOST_COLUMNS_AT_FULL_SIZE then return nil end
  return grid:walk({ Plain = function(cell) return styled("Small Cell", pandoc.Para(cell.content)) end })
end

-- Markdown

function markdown.Div(div)
  if div.classes:includes("answer") then return pandoc.BlockQuote(div.content) end
end

function markdown.Pandoc(document)
  if not document.meta.subtitle then return nil end
  document.blocks:insert(1, pandoc.Para(quarto.utils.as_inlines(document.meta.subtitle)))
  return document
end

if quarto.doc.is_format("typst") then return { pdf } end
if quarto.doc.is_format("docx") then return { word } end
if quarto.doc.is_format("gfm") then return { markdown } end
return { html }

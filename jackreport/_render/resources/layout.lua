-- Lays out numbered figures and tables, callouts and code for the format being written.

local CALLOUT_COLOURS = {
  note = "#0072b2", tip = "#007f5f", warning = "#b87800", important = "#b8400a", caution = "#b87800",
}
local WIDEST_UNWRAPPED_TABLE = 85
local MOST_COLUMNS_AT_FULL_SIZE = 8
local target

local function capitalised(word)
  return word:sub(1, 1):upper() .. word:sub(2)
end

local function typst_string(text)
  return '"' .. text:gsub('[\\"]', "\\%0"):gsub("\n", "\\n") .. '"'
end

local function between(format, opening, blocks, closing)
  local all = pandoc.Blocks({ pandoc.RawBlock(format, opening) }) .. pandoc.Blocks(blocks)
  all:insert(pandoc.RawBlock(format, closing))
  return all
end

local function styled(name, blocks)
  return pandoc.Div(blocks, { ["custom-style"] = name })
end

local function float(div)
  local body, caption = div.content[1].content, div.content[2].content
  local is_table = div.classes:includes("tbl")
  if target == "html" then
    caption = between("html", "<figcaption>", { pandoc.Plain(caption[1].content) }, "</figcaption>")
  elseif target == "pdf" then
    caption = between("typst", "#report-caption(above: " .. tostring(is_table) .. ")[", caption, "]")
    if not is_table then body = between("typst", "#align(center)[", body, "]") end
  elseif target == "docx" then
    caption = pandoc.Blocks({ styled(is_table and "Table Caption" or "Image Caption", caption) })
    if not is_table then
      body = body:walk({ Plain = function(plain) return pandoc.Para(plain.content) end })
      body = pandoc.Blocks({ styled("Figure", body) })
    end
  end
  local both = is_table and caption .. body or body .. caption
  if target == "html" then
    local id = div.identifier ~= "" and ' id="' .. div.identifier .. '"' or ""
    return between("html", "<figure" .. id .. ">", both, "</figure>")
  elseif target == "pdf" then
    local label = div.identifier ~= "" and " #label(" .. typst_string(div.identifier) .. ")" or ""
    return between("typst", "#report-float(is-table: " .. tostring(is_table) .. ")[", both, "]" .. label)
  end
  return target == "docx" and pandoc.Div(both, { id = div.identifier }) or both
end

local function callout(div, kind)
  local title = pandoc.Inlines(capitalised(kind))
  if div.attributes.title then
    title = pandoc.utils.blocks_to_inlines(pandoc.read(div.attributes.title).blocks)
  elseif div.content[1] and div.content[1].t == "Header" then
    title = div.content:remove(1).content
  end
  local heading = pandoc.Blocks({ pandoc.Para({ pandoc.Strong(title) }) })
  if target == "html" and div.attributes.collapse then
    local open = div.attributes.collapse == "false" and " open" or ""
    local summary = between("html", '<summary class="callout-title">', { pandoc.Plain(title) }, "</summary>")
    return between("html", '<details class="callout callout-' .. kind .. '"' .. open .. ">", summary .. div.content, "</details>")
  elseif target == "html" then
    local parts = { pandoc.Div(heading, { class = "callout-title" }), pandoc.Div(div.content, { class = "callout-content" }) }
    return pandoc.Div(parts, { div.identifier, { "callout", "callout-" .. kind } })
  elseif target == "pdf" then
    local opening = '#callout(icon_color: rgb("' .. CALLOUT_COLOURS[kind] .. '"), title: ['
    local start = pandoc.Blocks({ pandoc.RawBlock("typst", opening), pandoc.Plain(title) })
    return start .. between("typst", "], body: [", div.content, "])")
  elseif target == "docx" then
    -- Word merges neighbouring boxes unless a paragraph parts them.
    local gap = '<w:p><w:pPr><w:spacing w:after="0" w:line="120" w:lineRule="exact"/></w:pPr></w:p>'
    return { styled("Callout " .. capitalised(kind), heading .. div.content), pandoc.RawBlock("openxml", gap) }
  elseif target == "md" then
    heading:insert(1, pandoc.RawBlock("markdown", "[!" .. kind:upper() .. "]\n"))
  end
  return pandoc.BlockQuote(heading .. div.content)
end

local function any_format_matches(names)
  local aliases = { pdf = " typst ", md = " gfm markdown commonmark ", html = " html html:js " }
  return (aliases[target] or " " .. target .. " "):find(" " .. names .. " ", 1, true) ~= nil
end

local function conditional(element)
  local shown = element.classes:includes("content-visible")
  if not (shown or element.classes:includes("content-hidden")) then return nil end
  local when, unless = element.attributes["when-format"], element.attributes["unless-format"]
  local holds = (not when or any_format_matches(when)) and not (unless and any_format_matches(unless))
  return holds == shown and element.content or {}
end

local layout = {}

function layout.Div(div)
  local kind = (div.classes[1] or ""):match("^callout%-(%a+)$")
  if div.classes:includes("float") then return float(div) end
  if CALLOUT_COLOURS[kind] then return callout(div, kind) end
  if target == "md" or target == "ipynb" then
    if div.classes:includes("answer") then return pandoc.BlockQuote(div.content) end
    -- The parts of a float are unwrapped with it.
    if #div.classes > 0 or div.identifier ~= "" then return div.content end
  end
  div.attributes["custom-style"] = target == "docx" and div.attributes["custom-style"] or nil
  return div
end

function layout.Table(grid)
  local longest = {}
  for _, rows in ipairs({ grid.head.rows, grid.bodies[1] and grid.bodies[1].body or {} }) do
    for _, row in ipairs(rows) do
      for column, cell in ipairs(row.cells) do
        longest[column] = math.max(longest[column] or 0, utf8.len(pandoc.utils.stringify(cell.contents)) or 0)
      end
    end
  end
  local width = 0
  for _, length in ipairs(longest) do width = width + length + 3 end
  if (target == "pdf" or target == "docx") and width <= WIDEST_UNWRAPPED_TABLE then
    grid.colspecs = grid.colspecs:map(function(spec, column)
      return { spec[1], ((longest[column] or 0) + 3) / width }
    end)
  elseif target ~= "docx" then
    -- Browsers and Typst choose well by themselves where text must wrap.
    grid.colspecs = grid.colspecs:map(function(column) return { column[1] } end)
  end
  if target == "docx" and #grid.colspecs > MOST_COLUMNS_AT_FULL_SIZE then
    return grid:walk({ Plain = function(cell) return styled("Small Cell", pandoc.Para(cell.content)) end })
  end
  if target == "html" then return pandoc.Div(grid, { class = "table-scroll", tabindex = "0" }) end
  return grid
end

function layout.Image(image)
  local alt = image.attributes["fig-alt"]
  if alt and alt ~= "" then image.caption = pandoc.Inlines({ pandoc.Str(alt) }) end
  if target == "pdf" and image.attributes.vector then image.src = image.attributes.vector end
  image.attributes["fig-alt"], image.attributes.vector = nil, nil
  if target == "md" or target == "ipynb" then image.attr = pandoc.Attr() end
  if target == "ipynb" and not image.src:match("^%a%a+:") and pandoc.mediabag.make_data_uri then
    -- The notebook may be saved far from its template's pictures.
    local found, kind, content = pcall(pandoc.mediabag.fetch, image.src)
    if found and kind then image.src = pandoc.mediabag.make_data_uri(kind, content) end
  end
  return image
end

function layout.CodeBlock(block)
  block.attributes.shortcodes = nil
  -- Pandoc knows no language "text", and takes half a second to find that out.
  if block.classes[1] == "text" and (target == "html" or target == "docx") then block.classes = {} end
  if target ~= "pdf" then return block end
  local language = typst_string(block.classes[1] or "text")
  return pandoc.RawBlock("typst", "#raw(block: true, lang: " .. language .. ", " .. typst_string(block.text) .. ")")
end

function layout.Link(link)
  -- Markdown has no anchors to link to.
  if link.classes:includes("reference") and (target == "md" or target == "ipynb") then return link.content end
end

function layout.Span(span)
  if #span.content == 0 and span.identifier == "" then return {} end
end

function layout.Str(word)
  if target ~= "ipynb" or not word.text:find("$", 1, true) then return nil end
  -- Jupyter looks for math after it has removed backslashes, but never across elements.
  local pieces = pandoc.Inlines({})
  for text, dollar in word.text:gmatch("([^$]*)(%$?)") do
    pieces:insert(pandoc.Str(text))
    if dollar ~= "" then pieces:insert(pandoc.RawInline("html", "<span>&#36;</span>")) end
  end
  return pieces
end

local function native_table(raw)
  if target ~= "html" and raw.format == "html" and raw.text:find("<table.*</table>") then
    return pandoc.read(raw.text, "html").blocks
  end
end

local function title_blocks(meta)
  local blocks = pandoc.Blocks({})
  for _, field in ipairs({ "title", "subtitle", "author", "date" }) do
    local values = pandoc.utils.type(meta[field]) == "List" and meta[field] or { meta[field] }
    for _, value in ipairs(values) do
      blocks:insert(field == "title" and pandoc.Header(1, value) or pandoc.Para(value))
    end
  end
  return blocks
end

local function name_of(author)
  return pandoc.utils.type(author) == "table" and (author.name or "") or author
end

function Pandoc(document)
  local meta = document.meta
  target = pandoc.utils.stringify(meta["jackreport-format"])
  if meta.author then
    meta.author = pandoc.utils.type(meta.author) == "List" and meta.author:map(name_of) or name_of(meta.author)
  end
  local first = document.blocks[1]
  if not meta.title and first and first.t == "Header" and first.level == 1 then
    meta.title = document.blocks:remove(1).content
  end
  if target == "md" or target == "ipynb" then document.blocks = title_blocks(meta) .. document.blocks end
  meta.pagetitle = pandoc.MetaString(pandoc.utils.stringify(meta.title or meta["jackreport-name"]))
  return document:walk({ Div = conditional, Span = conditional, RawBlock = native_table }):walk(layout)
end

-- Numbers figures, tables and sections as Quarto does, and resolves @fig-x, @tbl-x and @sec-x.
-- Each figure or table leaves as a div of class "float" holding a body div and a caption div.

local NAMES = { fig = "Figure", tbl = "Table", sec = "Section" }
local numbers, counts, sections = {}, { fig = 0, tbl = 0 }, {}
local lenient, top_level = false, 6

local function kind_of(label)
  local prefix = (label:match("^(%a+)%-") or ""):lower()
  return NAMES[prefix] and prefix
end

local function is_float(label)
  return counts[kind_of(label)] ~= nil
end

local function complain(message)
  if not lenient then error("jackreport: " .. message .. "\n", 0) end
end

local function float(label, body, caption)
  local kind, words = kind_of(label) or "fig", pandoc.Inlines(caption)
  if is_float(label) then
    if numbers[label] and not lenient then
      complain('Two figures or tables have the label "' .. label .. '". Give each its own.')
    end
    counts[kind] = counts[kind] + 1
    numbers[label] = numbers[label] or tostring(counts[kind])
    local name = NAMES[kind] .. "\u{a0}" .. numbers[label] .. (#words > 0 and ":" or "")
    words = pandoc.Inlines({ pandoc.Strong(name), pandoc.Space() }) .. words
  end
  return pandoc.Div({ pandoc.Div(body), pandoc.Div(pandoc.Para(words)) }, { label, { "float", kind } })
end

local number = { traverse = "topdown" }

function number.Div(div)
  if div.classes:includes("float") or (div.classes[1] or ""):match("^callout") then
    -- The heading that opens a callout is its title, not a section.
    local first = div.content[1]
    if first and first.t == "Header" then first.classes:insert("unnumbered") end
    return div
  end
  if not (is_float(div.identifier) or div.classes:includes("captioned")) then return nil end
  local last = div.content[#div.content]
  local caption = #div.content > 1 and last.t == "Para" and div.content:remove().content or {}
  return float(div.identifier, div.content, caption), false
end

function number.Figure(figure)
  local caption = pandoc.utils.blocks_to_inlines(figure.caption.long)
  return float(figure.identifier, figure.content, caption), false
end

function number.Table(grid)
  local caption, label = pandoc.utils.blocks_to_inlines(grid.caption.long), grid.identifier
  local last = caption[#caption]
  if last and last.t == "Str" and last.text:match("^{#tbl%-.+}$") then
    label = caption:remove().text:sub(3, -2)
  end
  if not is_float(label) then return nil end
  grid.caption.long, grid.identifier = {}, ""
  return float(label, { grid }, caption), false
end

local function number_section(header)
  if header.classes:includes("unnumbered") then return nil end
  local depth = header.level - top_level + 1
  for level = 1, 6 do
    local before = sections[level] or 0
    sections[level] = level < depth and before or level == depth and before + 1 or nil
  end
  numbers[header.identifier] = table.concat(sections, ".")
  header.content = pandoc.Inlines(numbers[header.identifier] .. " ") .. header.content
  return header
end

local function link_to(citation)
  local label = citation.id:sub(1, 1):lower() .. citation.id:sub(2)
  local name = NAMES[kind_of(label)]
  if not numbers[label] then
    local advice = name == "Section" and ' Sections also need "number-sections: true".' or ""
    complain("@" .. citation.id .. " refers to a label that the report does not have." .. advice)
    return pandoc.Str("the " .. name:lower())
  end
  local prefix = #citation.prefix > 0 and pandoc.utils.stringify(citation.prefix) or name
  local words = citation.mode == "SuppressAuthor" and "" or prefix .. "\u{a0}"
  return pandoc.Link(words .. numbers[label], "#" .. label, "", { class = "reference" })
end

local function resolve(cite)
  local links = pandoc.Inlines({})
  for position, citation in ipairs(cite.citations) do
    if not kind_of(citation.id) then return nil end
    if position > 1 then links:extend(pandoc.Inlines(", ")) end
    links:insert(link_to(citation))
    links:extend(citation.suffix)
  end
  return links
end

function Pandoc(document)
  lenient = document.meta["jackreport-lenient"] == true
  for label, value in pairs(document.meta["jackreport-numbers"] or {}) do
    numbers[label] = pandoc.utils.stringify(value)
  end
  document = document:walk(number)
  if document.meta["jackreport-numbered"] == true then
    document:walk({ Header = function(header)
      if not header.classes:includes("unnumbered") then top_level = math.min(top_level, header.level) end
    end })
    document = document:walk({ Header = number_section })
  end
  return document:walk({ Cite = resolve })
end

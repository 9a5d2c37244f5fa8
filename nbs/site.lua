-- Mend the spacing of pandoc's MathML.
function Math(formula)
  local html = pandoc.write(pandoc.Pandoc({ pandoc.Plain({ formula }) }), "html", { html_math_method = "mathml" })
  html = html:gsub("∥", "‖") -- the bars of a norm, not the relation "is parallel to"
  html = html:gsub("<mi>%+</mi>", "<mo>+</mo>") -- after |x|, pandoc takes a plus for a sign
  -- Chromium enlarges a \big bracket that has a subscript or a power only if it is in a row with something else.
  html = html:gsub("(<msu%a+>)(<mo minsize[^>]*>[^<]*</mo>)", "%1<mrow><mi></mi>%2</mrow>")
  return pandoc.RawInline("html", html)
end

-- Printed sentences may wrap, but printed columns must not. So each paragraph gets a block of its own.
local function paragraphs(printed)
  local blocks = {}
  for text in (printed.text .. "\n\n"):gmatch("(.-)\n\n+") do
    local has_columns = text:find("\n") and text:find("%S  +%S")
    table.insert(blocks, pandoc.CodeBlock(text, { class = has_columns and "aligned" or nil }))
  end
  return blocks
end

function Div(div)
  if div.classes:includes("cell-output") then
    return div:walk({ CodeBlock = paragraphs })
  end
end

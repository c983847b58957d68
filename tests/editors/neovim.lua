-- Plays the scene that $SCENE names, and prints what it saw as JSON.
local seen = { filetype = vim.bo.filetype, said = said }
local scenes = {}

local function wait_for(what, condition)
  assert(vim.wait(100000, condition, 10), "waited in vain for " .. what)
end

local function note_diagnostics()
  wait_for("a diagnostic", function()
    return #vim.diagnostic.get(0) > 0
  end)
  seen.diagnostics = vim.tbl_map(function(each)
    local text = vim.fn.getline(each.lnum + 1):sub(each.col + 1, each.end_col)
    return { vim.diagnostic.severity[each.severity], each.code or each.user_data.lsp.code, text }
  end, vim.diagnostic.get(0))
  table.sort(seen.diagnostics, function(left, right)
    return left[1] < right[1]
  end)
end

local function wait_for_mend()
  wait_for("the diagnostics to go", function()
    return #vim.diagnostic.get(0) == 0
  end)
end

local function floating_window()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return window
    end
  end
end

-- The hints that are drawn on the first line. Neovim 0.7 cannot draw any, so there they are asked for.
local function hints()
  if not vim.lsp.inlay_hint then
    local range = { start = { line = 0, character = 0 }, ["end"] = { line = 1, character = 0 } }
    local params = { textDocument = vim.lsp.util.make_text_document_params(), range = range }
    local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/inlayHint", params, 100000))
    return answer.result[1].label
  end
  vim.cmd("redraw!")
  local text = ""
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, { 0, 0 }, { 0, -1 }, { details = true })) do
    for _, piece in ipairs(mark[4].virt_text or {}) do
      text = text .. piece[1]
    end
  end
  return vim.trim(text)
end

function scenes.edit()
  note_diagnostics()
  wait_for("an inlay hint", function()
    seen.hint = hints()
    return seen.hint ~= ""
  end)
  vim.cmd("normal K")
  wait_for("a hover", floating_window)
  seen.hover = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(floating_window()), 0, -1, true)
  vim.api.nvim_buf_set_lines(0, 1, 3, true, { "good = not True" })
  wait_for_mend()
end

function scenes.setup_again()
  note_diagnostics()
  local clients = vim.lsp.get_clients or vim.lsp.get_active_clients
  local old = clients()[1].id
  require("qtlang").setup({ all_warnings = true })
  wait_for("a new server alone, and its warning", function()
    local warnings = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN })
    return #clients() == 1 and clients()[1].id ~= old and #warnings > 0
  end)
  note_diagnostics()
end

function scenes.disk()
  note_diagnostics()
  vim.fn.writefile({ "module Lib where", "flag = True" }, "vendor/Lib.hs")
  vim.cmd("doautocmd FocusGained")
  wait_for_mend()
end

function scenes.look()
  local is_idle = false
  vim.schedule(function()
    is_idle = true
  end)
  wait_for("scheduled calls", function()
    return is_idle
  end)
  seen.colours = {}
  local line, previous = vim.fn.getline(1), ""
  for column = 1, #line do
    local group = vim.fn.synIDattr(vim.fn.synID(1, column, 1), "name"):gsub("^qtlang", "")
    if group ~= "" then
      if group ~= previous then
        table.insert(seen.colours, { group, "" })
      end
      local run = seen.colours[#seen.colours]
      run[2] = run[2] .. line:sub(column, column)
    end
    previous = group
  end
end

local succeeded, failure = pcall(scenes[vim.env.SCENE])
if not succeeded then
  io.stderr:write(tostring(failure))
  vim.cmd("cquit 1")
end
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd("qall!")

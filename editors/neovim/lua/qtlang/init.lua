-- Connects buffers to qtlang-lsp, in Neovim 0.7 and later.
local M = {}

local defaults = { cmd = { "qtlang-lsp" }, haskell = false, search_folders = {}, all_warnings = false, inlay_hints = true }
local options = defaults
local clients = {} -- The id of the server for each root folder.
local warned = false

local function is_wanted(buffer)
  local filetype = vim.bo[buffer].filetype
  local is_haskell = filetype == "haskell" or filetype == "lhaskell"
  -- Neovim gives all buffers without a name the same URI, so it cannot tell their diagnostics apart.
  local is_file = vim.bo[buffer].buftype == "" and vim.api.nvim_buf_get_name(buffer) ~= ""
  return is_file and (filetype == "qtlang" or (options.haskell and is_haskell))
end

-- The top of the file's git checkout, or else the current folder.
local function root_of(buffer)
  local folder, below = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":h"), nil
  while folder ~= below do
    if vim.fn.getftype(folder .. "/.git") ~= "" then
      return folder
    end
    folder, below = vim.fn.fnamemodify(folder, ":h"), folder
  end
  return vim.fn.getcwd()
end

local function is_installed()
  if vim.fn.executable(options.cmd[1]) == 1 then
    return true
  end
  if not warned then
    warned = true
    local advice = "qtlang: cannot find %s. Install it with `pip install .` in a checkout of qtlang "
      .. "or `pip install git+URL` from its repository, or give its path: "
      .. "require('qtlang').setup({ cmd = { '/path/to/qtlang-lsp' } })"
    vim.schedule(function()
      vim.notify(advice:format(options.cmd[1]), vim.log.levels.WARN)
    end)
  end
  return false
end

-- Hover on K, completion on CTRL-X CTRL-O and the definition on CTRL-], as Neovim 0.10 gives them itself.
local function bind_keys(buffer)
  vim.api.nvim_buf_call(buffer, function()
    if vim.fn.maparg("K", "n") == "" then
      vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = buffer })
    end
  end)
  for _, option in ipairs({ "omnifunc", "tagfunc" }) do
    if vim.bo[buffer][option] == "" then
      vim.bo[buffer][option] = "v:lua.vim.lsp." .. option
    end
  end
end

local function on_attach(_, buffer)
  if vim.fn.has("nvim-0.10") == 0 then
    bind_keys(buffer)
  else
    vim.lsp.inlay_hint.enable(options.inlay_hints, { bufnr = buffer })
  end
end

local function start(root)
  local settings = { searchFolders = options.search_folders, allWarnings = options.all_warnings }
  local config = {
    name = "qtlang",
    cmd = options.cmd,
    root_dir = root,
    init_options = settings,
    settings = { qtlang = settings },
    flags = { debounce_text_changes = 0 }, -- The server drops stale work itself.
    on_attach = on_attach,
  }
  if vim.fn.has("nvim-0.11") == 1 then
    local function never()
      return false
    end
    return vim.lsp.start(config, { attach = false, reuse_client = never })
  end
  return vim.lsp.start_client(config)
end

local function running(root)
  return clients[root] and vim.lsp.get_client_by_id(clients[root])
end

function M.attach(buffer)
  if not is_wanted(buffer) or not is_installed() then
    return
  end
  local root = vim.b[buffer].qtlang_root or root_of(buffer)
  vim.b[buffer].qtlang_root = root -- A later :cd must not give the buffer a second server.
  if not running(root) then
    clients[root] = start(root)
  end
  if clients[root] and not vim.lsp.buf_is_attached(buffer, clients[root]) then
    vim.lsp.buf_attach_client(buffer, clients[root])
  end
end

-- Has the servers look at the disk again.
function M.refresh()
  for root in pairs(clients) do
    local client = running(root)
    if client and client.initialized then
      client.rpc.notify("workspace/didChangeWatchedFiles", { changes = {} })
    end
  end
end

-- Needed only to change a default. Servers that already run are replaced, so that they follow the options.
function M.setup(given)
  options = vim.tbl_extend("force", defaults, given or {})
  M.restart()
end

function M.restart()
  vim.lsp.stop_client(vim.tbl_values(clients))
  clients, warned = {}, false
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) then
      M.attach(buffer)
    end
  end
end

return M

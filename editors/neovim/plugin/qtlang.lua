local group = vim.api.nvim_create_augroup("qtlang", {})

-- A buffer with no name gets one when it is first written.
vim.api.nvim_create_autocmd({ "FileType", "BufWritePost" }, {
  group = group,
  callback = function(event)
    require("qtlang").attach(event.buf)
  end,
})

-- Neovim does not always watch files for a server, and these are the times when they have likely changed.
vim.api.nvim_create_autocmd({ "FocusGained", "ShellCmdPost" }, {
  group = group,
  callback = function()
    require("qtlang").refresh()
  end,
})

vim.api.nvim_create_user_command("QtlangRestart", function()
  require("qtlang").restart()
end, { desc = "Restart the qtlang language server" })

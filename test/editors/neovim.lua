local function wait(what, condition)
  assert(vim.wait(15000, condition, 20), 'never saw ' .. what)
  io.stdout:write(what .. '\n')
end

local function failure()
  return vim.tbl_filter(function(found) return found.code == 'test-failed' end, vim.diagnostic.get(0))[1]
end

local function lens_says(text)
  vim.cmd('doautocmd CursorHold')
  for _, lens in ipairs(vim.lsp.codelens.get(vim.api.nvim_get_current_buf())) do
    if lens.range.start.line == 8 and lens.command.title:find(text, 1, true) then return true end
  end
end

local function run_lens()
  vim.api.nvim_win_set_cursor(0, { 9, 0 })
  vim.cmd('normal \\t')
end

local ok, problem = pcall(function()
  vim.cmd('edit tests/CartTest.php')
  wait('the server', function() return #vim.diagnostic.get(0) > 0 end)
  wait('the lens', function() return lens_says('Run test') end)
  run_lens()
  wait('the failure on line 11', function() return failure() and failure().lnum == 10 end)
  vim.cmd("silent 11s/'6'/'5'/ | silent write")
  run_lens()
  wait('the failure go', function() return not failure() and lens_says('passed') end)
  vim.api.nvim_win_set_cursor(0, { 14, 24 })
  vim.lsp.buf.definition()
  wait('the provider on line 26', function() return vim.api.nvim_win_get_cursor(0)[1] == 26 end)
end)
if not ok then io.stdout:write(problem .. '\n') end
vim.cmd('qall!')

-- Runs ~/scenario.lua with these globals, and writes what it saw to ~/seen.json.
local seen = vim.empty_dict()

function see(name, value)
  seen[name] = value
end

function wait(what, condition)
  local deadline = os.time() + 20
  repeat
    local value = condition()
    if value then return value end
    vim.wait(20)
  until os.time() > deadline
  error('never saw ' .. what)
end

function diagnostic(code)
  return vim.tbl_filter(function(found) return found.code == code end, vim.diagnostic.get(0))[1]
end

function open_cart_test()
  vim.cmd('edit tests/CartTest.php')
  wait('the server', function() return diagnostic('depends-not-found') end)
end

function attached(name)
  local all = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)
  return vim.tbl_filter(function(client) return client.name == name and client.initialized end, all)[1]
end

function wait_for_lens(line, text)
  wait('the lens ' .. text, function()
    for _, found in ipairs(vim.lsp.codelens.get(vim.lsp.codelens.enable and { bufnr = 0 } or 0)) do
      local lens = found.lens or found
      if lens.range.start.line == line - 1 and lens.command.title:find(text, 1, true) then return true end
    end
  end)
end

--- The plugin's signs on the screen, as "line sign". Diagnostics' signs are letters.
function signs()
  vim.cmd('redraw!')
  local found = {}
  for line = vim.fn.line('w0'), vim.fn.line('w$') do
    local sign = vim.fn.screenstring(vim.fn.screenpos(0, line, 1).row, 1)
    if #sign > 1 then table.insert(found, line .. ' ' .. sign) end
  end
  return found
end

--- The text on the screen where a line of the current window is.
function screen_line(line)
  vim.cmd('redraw!')
  local row, cells = vim.fn.screenpos(0, line, 1).row, {}
  for column = 1, vim.o.columns do
    table.insert(cells, vim.fn.screenstring(row, column))
  end
  return table.concat(cells)
end

function statusline()
  return vim.api.nvim_eval_statusline("%{v:lua.require'phptest'.status()}", {}).str
end

--- Waits for the run that `start` causes, and returns the statusline after it.
function finish(start)
  local began, ended
  local id = vim.api.nvim_create_autocmd('User', {
    pattern = 'PhpTestStatus',
    callback = function()
      began = began or statusline():find('running, 0 done')
      ended = began and not statusline():find('running')
    end,
  })
  start()
  wait('the end of the run', function() return ended end)
  vim.api.nvim_del_autocmd(id)
  return statusline()
end

function run(words)
  return finish(function() vim.cmd('PhpTest ' .. words) end)
end

function quickfix()
  return vim.tbl_map(function(item)
    return ('%s:%d %s'):format(vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ':t'), item.lnum, item.text)
  end, vim.fn.getqflist())
end

function buffer_text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

--- The next picker takes the first entry with this text.
function will_choose(text)
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if (options.format_item or tostring)(item):find(text, 1, true) then return choose(item) end
    end
  end
end

function go_to_definition(line, column)
  vim.api.nvim_win_set_cursor(0, { line, column })
  vim.lsp.buf.definition()
  wait('the jump', function() return vim.fn.line('.') ~= line end)
  return vim.fn.expand('%:t') .. ':' .. vim.fn.line('.')
end

vim.o.lines = 60
messages = {}
vim.notify = function(text) table.insert(messages, text) end

-- After start-up, as a user's keys would come.
vim.schedule(function()
  local ok, problem = xpcall(dofile, debug.traceback, vim.env.HOME .. '/scenario.lua')
  if ok and vim.v.errmsg == '' then
    vim.fn.writefile({ vim.json.encode(seen) }, vim.env.HOME .. '/seen.json')
  else
    io.stderr:write(('%s\n%s\n%s\n'):format(problem, vim.v.errmsg, table.concat(messages, '\n')))
  end
  vim.cmd('qall!')
end)

local server = require('phptest.server')
local start = require('phptest.start')

local M = {}

---@param kind string
---@param text string
local function report(kind, text)
  local health = vim.health or require('health')
  local say = health[kind] or health['report_' .. kind]
  say(text)
end

--- The server's command line with `doctor` in place of `--stdio`, run in `root`.
---@param cmd string[]
---@param root string
local function doctor(cmd, root)
  local command = vim.tbl_filter(function(word)
    return word ~= '--stdio'
  end, cmd)
  table.insert(command, 'doctor')
  local lines = {}
  local function keep(_, data)
    vim.list_extend(lines, data)
  end
  local options = { cwd = root, stdout_buffered = true, stderr_buffered = true, on_stdout = keep, on_stderr = keep }
  local job = vim.fn.jobstart(command, options)
  local code = vim.fn.jobwait({ job }, 30000)[1]
  vim.fn.jobstop(job)
  report(code == 0 and 'ok' or 'error', 'phptest-ls doctor in ' .. root .. '\n' .. vim.trim(table.concat(lines, '\n')))
end

function M.check()
  report('start', 'Server')
  local obstacle = start.obstacle()
  if obstacle then
    return report('error', obstacle)
  end
  local clients = server.clients()
  if #clients == 0 then
    report('info', 'no server is running: open a PHP file')
    doctor(start.config().cmd, vim.fn.getcwd())
  end
  for _, client in ipairs(clients) do
    doctor(client.config.cmd, client.config.root_dir or vim.fn.getcwd())
  end

  report('start', 'Debugging')
  local has_dap, dap = pcall(require, 'dap')
  if not has_dap then
    report('info', 'nvim-dap is not installed: start your own Xdebug listener before :PhpTest debug')
  elseif dap.adapters.php then
    report('ok', 'nvim-dap has an adapter for PHP')
  else
    report('warn', 'nvim-dap has no adapter for PHP: set dap.adapters.php')
  end
end

return M

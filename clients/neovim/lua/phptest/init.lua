local M = {}

--- Starts the server for PHP buffers. `options` are fields of an LSP client configuration, such as `cmd`.
function M.setup(options)
  -- A folder that joins 'runtimepath' after start-up does not have its plugin/ files read.
  vim.cmd('runtime plugin/phptest.lua')
  require('phptest.start').enable(options or {})
end

--- A few words on the current or last run, for a statusline.
function M.status()
  local client = require('phptest.server').client()
  return client and require('phptest.runs').describe(client.id) or ''
end

return M

-- The client configuration, in the form that vim.lsp.config takes.
local buffers = require('phptest.buffers')
local runs = require('phptest.runs')

local function on(handle)
  return function(_, params, context)
    handle(context.client_id, params)
  end
end

local levels = { vim.log.levels.ERROR, vim.log.levels.WARN }

return {
  cmd = { 'phptest-ls', '--stdio' },
  filetypes = { 'php' },
  root_dir = function(buffer, on_root)
    on_root(require('phptest.root')(vim.api.nvim_buf_get_name(buffer)))
  end,
  capabilities = {
    experimental = { phptest = true },
    workspace = { codeLens = { refreshSupport = true } },
  },
  handlers = {
    ['phptest/runStarted'] = on(runs.started),
    ['phptest/output'] = on(runs.printed),
    ['phptest/testResult'] = on(runs.reported),
    ['phptest/runFinished'] = on(function(client_id, outcome)
      runs.finished(client_id, outcome)
      buffers.refresh()
    end),
    ['phptest/watchChanged'] = on(runs.watch_changed),
    -- The server names itself, so Neovim's own prefix would only push the line into a hit-enter prompt.
    ['window/showMessage'] = on(function(_, shown)
      vim.notify(shown.message, levels[shown.type] or vim.log.levels.INFO)
    end),
    ['workspace/codeLens/refresh'] = function(...)
      buffers.refresh()
      return vim.lsp.codelens.on_refresh and vim.lsp.codelens.on_refresh(...) or vim.NIL
    end,
  },
  on_exit = vim.schedule_wrap(buffers.refresh),
}

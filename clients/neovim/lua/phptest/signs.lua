local M = {}

local statuses = vim.api.nvim_create_namespace('phptest.statuses')
local coverage = vim.api.nvim_create_namespace('phptest.coverage')

local failed = { text = '✗', highlight = 'PhpTestFailed' }
local doubtful = { text = '!', highlight = 'PhpTestWarning' }
M.of_status = {
  passed = { text = '✓', highlight = 'PhpTestPassed' },
  skipped = { text = '↷', highlight = 'PhpTestSkipped' },
  incomplete = { text = '…', highlight = 'PhpTestSkipped' },
  risky = doubtful,
  warning = doubtful,
  failed = failed,
  errored = failed,
  aborted = failed,
  outdated = { text = '○', highlight = 'PhpTestStale' },
  queued = { text = '◌', highlight = 'PhpTestRunning' },
  running = { text = '●', highlight = 'PhpTestRunning' },
}

local function define_highlights()
  if vim.fn.has('nvim-0.9') == 1 then
    vim.cmd('highlight default link PhpTestPassed DiagnosticOk')
  else
    vim.cmd('highlight default PhpTestPassed ctermfg=Green guifg=LightGreen')
  end
  vim.cmd([[
    highlight default link PhpTestFailed DiagnosticError
    highlight default link PhpTestWarning DiagnosticWarn
    highlight default link PhpTestSkipped DiagnosticHint
    highlight default link PhpTestCovered PhpTestPassed
    highlight default link PhpTestUncovered PhpTestFailed
    highlight default link PhpTestStale Comment
    highlight default link PhpTestRunning DiagnosticInfo
    highlight default link PhpTestPrinted DiagnosticInfo
  ]])
end
define_highlights()
vim.api.nvim_create_autocmd('ColorScheme', {
  group = vim.api.nvim_create_augroup('phptest.signs', {}),
  callback = define_highlights,
})

---@param buffer integer
---@param namespace integer
---@param priority integer
---@param items { line: integer }[]
---@param sign_of fun(item: table): { text: string, highlight: string }?
local function replace(buffer, namespace, priority, items, sign_of)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  local line_count = vim.api.nvim_buf_line_count(buffer)
  for _, item in ipairs(items) do
    local sign = sign_of(item)
    if sign and item.line < line_count then
      local mark = { sign_text = sign.text, sign_hl_group = sign.highlight, priority = priority }
      vim.api.nvim_buf_set_extmark(buffer, namespace, item.line, 0, mark)
    end
  end
end

-- Both priorities are below a diagnostic's, which is 10.
---@param buffer integer
---@param standings { line: integer, status: string, isOutdated?: boolean }[]
function M.show_statuses(buffer, standings)
  replace(buffer, statuses, 9, standings, function(standing)
    local sign = M.of_status[standing.status]
    local is_faded = sign and standing.isOutdated and sign.highlight ~= 'PhpTestRunning'
    return is_faded and { text = sign.text, highlight = 'PhpTestStale' } or sign
  end)
end

---@param buffer integer
---@param file { stale?: boolean, lines: { line: integer, covered: boolean }[] }
function M.show_coverage(buffer, file)
  replace(buffer, coverage, 5, file.lines, function(line)
    local fresh = line.covered and 'PhpTestCovered' or 'PhpTestUncovered'
    return { text = line.covered and '│' or '┆', highlight = file.stale and 'PhpTestStale' or fresh }
  end)
end

---@param buffer integer
function M.clear(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, statuses, 0, -1)
  vim.api.nvim_buf_clear_namespace(buffer, coverage, 0, -1)
end

return M

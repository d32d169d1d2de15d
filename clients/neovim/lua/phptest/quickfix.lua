-- Keeps all current failures in one quickfix list. The list is reused, so the user's other lists are not pushed out.
local events = require('phptest.events')
local server = require('phptest.server')

local M = {}

local is_failure = { failed = true, errored = true, aborted = true }
local delay_ms = 100
local list_id
local shown = {}

--- For each client id: its failed tests, and the errors of its last run that belong to no test.
---@type table<integer, { failures: phptest.Result[], problems: vim.quickfix.entry[], is_running?: boolean, is_due?: boolean }>
local lists = {}

---@param client_id integer
local function list_of(client_id)
  lists[client_id] = lists[client_id] or { failures = {}, problems = {} }
  return lists[client_id]
end

---@param result phptest.Result
---@return vim.quickfix.entry
local function item_of(result)
  local place = result.location or { file = result.testFile, line = 1 }
  local name = result.id:gsub('^.-::', '') .. (result.dataSet and ' ' .. result.dataSet or '')
  local text = ('%s: %s%s'):format(name, result.isOutdated and '(outdated) ' or '', result.headline)
  return { filename = place.file, lnum = place.line, type = 'E', text = text }
end

--- Updates the list. Only when a run has just ended does it become the current list, at its first entry.
---@param has_run boolean
local function show(has_run)
  -- The server also ends when Neovim does. Changing the list after the buffers are unloaded can hang Neovim.
  if vim.v.exiting ~= vim.NIL then
    return
  end
  local items = {}
  for _, list in pairs(lists) do
    vim.list_extend(items, list.problems)
    vim.list_extend(items, vim.tbl_map(item_of, list.failures))
  end
  if not has_run and vim.deep_equal(items, shown) then
    return
  end
  shown = items
  local known = list_id and vim.fn.getqflist({ id = list_id, nr = 0, idx = 0 }) or { nr = 0 }
  if known.nr > 0 then
    local position = not has_run and #items > 0 and math.max(math.min(known.idx, #items), 1) or nil
    vim.fn.setqflist({}, 'r', { id = list_id, items = items, idx = position })
    if has_run and #items > 0 then
      vim.cmd(('silent %dchistory'):format(known.nr))
    end
  elseif #items > 0 then
    local current = vim.fn.getqflist({ id = 0 }).id
    vim.fn.setqflist({}, ' ', { nr = '$', title = 'phptest', items = items })
    list_id = vim.fn.getqflist({ id = 0 }).id
    local users = not has_run and current > 0 and vim.fn.getqflist({ id = current, nr = 0 }).nr or 0
    if users > 0 then
      vim.cmd(('silent %dchistory'):format(users))
    end
  end
end

--- Gets the failures from the server, which also knows about edits and about runs in a terminal.
---@param client_id integer
function M.refresh(client_id)
  local list = list_of(client_id)
  if list.is_due then
    return
  end
  list.is_due = true
  vim.defer_fn(function()
    list.is_due = false
    local client = not list.is_running and vim.lsp.get_client_by_id(client_id)
    if client then
      server.request(client, 'phptest/failures', vim.empty_dict(), function(failures)
        list.failures = failures
        show(false)
      end, function() end)
    end
  end, delay_ms)
end

--- Updates the list as soon as a run ends, without waiting for the server.
---@param client_id integer
---@param results phptest.Result[]
---@param outcome phptest.Outcome
function M.take_run(client_id, results, outcome)
  local list, ran, told = list_of(client_id), {}, {}
  for _, result in ipairs(results) do
    ran[result.testFile .. '\n' .. result.nodeId] = true
  end
  list.failures = vim.tbl_filter(function(failure)
    return not ran[failure.testFile .. '\n' .. failure.nodeId]
  end, list.failures)
  for _, result in ipairs(results) do
    if is_failure[result.status] and not result.isUnreached then
      table.insert(list.failures, result)
      told[result.message] = true
    end
  end
  local fatal = outcome.fatal
  list.problems = fatal and { { filename = fatal.place.file, lnum = fatal.place.line, type = 'E', text = fatal.message } }
    or vim.tbl_map(function(problem)
      return { text = problem }
    end, vim.tbl_filter(function(problem)
      return not told[problem]
    end, outcome.problems))
  show(true)
end

---@param client_id integer
function M.forget(client_id)
  lists[client_id] = nil
  show(false)
end

events.listen(function(event, data)
  if event == 'Exited' then
    M.forget(data.client_id)
  elseif event == 'RunStarted' then
    list_of(data.client_id).is_running = true
  elseif event == 'RunFinished' then
    list_of(data.client_id).is_running = false
    M.refresh(data.client_id)
  elseif event == 'StatusesChanged' then
    M.refresh(data.client_id)
  end
end)

return M

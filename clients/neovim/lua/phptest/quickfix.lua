-- The last run's failures, in one quickfix list that is reused so that the user's other lists stay.
local M = {}

local is_failure = { failed = true, errored = true, aborted = true }
local list_id

---@param result phptest.Result
---@return vim.quickfix.entry
local function item_of(result)
  local place = result.location or { file = result.testFile, line = 1 }
  local name = result.id:gsub('^.-::', '') .. (result.dataSet and ' ' .. result.dataSet or '')
  return { filename = place.file, lnum = place.line, type = 'E', text = name .. ': ' .. result.headline }
end

---@param results phptest.Result[]
---@param outcome phptest.Outcome
function M.show(results, outcome)
  local items = {}
  for _, result in ipairs(results) do
    if is_failure[result.status] and not result.isUnreached then
      table.insert(items, item_of(result))
    end
  end
  local fatal = outcome.fatal
  if fatal then
    table.insert(items, 1, { filename = fatal.place.file, lnum = fatal.place.line, type = 'E', text = fatal.message })
  end
  for _, problem in ipairs(fatal and {} or outcome.problems) do
    table.insert(items, { text = problem })
  end

  local number = list_id and vim.fn.getqflist({ id = list_id, nr = 0 }).nr or 0
  if number > 0 then
    vim.fn.setqflist({}, 'r', { id = list_id, items = items })
    if #items > 0 then
      vim.cmd(('silent %dchistory'):format(number))
    end
  elseif #items > 0 then
    vim.fn.setqflist({}, ' ', { nr = '$', title = 'phptest', items = items })
    list_id = vim.fn.getqflist({ id = 0 }).id
  end
end

return M

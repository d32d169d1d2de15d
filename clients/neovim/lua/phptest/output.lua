-- The window that shows a run's output as it comes.
local M = {}

local buffer

local function get_buffer()
  if buffer and vim.api.nvim_buf_is_loaded(buffer) then
    return buffer
  end
  -- After :bdelete the old buffer still holds the name.
  if buffer and vim.api.nvim_buf_is_valid(buffer) then
    vim.api.nvim_buf_delete(buffer, { force = true })
  end
  buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'phptest://output')
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].undolevels = -1
  vim.api.nvim_buf_call(buffer, function()
    vim.bo.filetype = 'phptest-output'
  end)
  return buffer
end

local function replace_from(first, lines)
  local target = get_buffer()
  vim.bo[target].modifiable = true
  vim.api.nvim_buf_set_lines(target, first, -1, false, lines)
  vim.bo[target].modifiable = false
end

local function scroll_to_end(window)
  vim.api.nvim_win_set_cursor(window, { vim.api.nvim_buf_line_count(buffer), 0 })
end

function M.clear()
  replace_from(0, {})
end

function M.append(text)
  local count = vim.api.nvim_buf_line_count(get_buffer())
  local following = vim.tbl_filter(function(window)
    return vim.api.nvim_win_get_cursor(window)[1] == count
  end, vim.fn.win_findbuf(buffer))
  local unfinished = vim.api.nvim_buf_get_lines(buffer, -2, -1, false)[1]
  replace_from(count - 1, vim.split(unfinished .. text, '\r?\n'))
  vim.tbl_map(scroll_to_end, following)
end

--- Opens the window, leaving the cursor where it is, or closes it.
function M.toggle()
  local shown = vim.fn.bufwinid(get_buffer())
  if shown ~= -1 then
    return vim.fn.win_execute(shown, vim.fn.winnr('$') > 1 and 'close' or 'enew')
  end
  local previous = vim.api.nvim_get_current_win()
  vim.cmd(('botright sbuffer %d | resize 12'):format(buffer))
  vim.cmd('setlocal winfixheight nonumber norelativenumber nospell signcolumn=no')
  scroll_to_end(0)
  vim.api.nvim_set_current_win(previous)
end

--- Goes to the `path:line` that ends the cursor's line, in the window that the user came from.
function M.follow_line()
  local path, line = vim.api.nvim_get_current_line():gsub('^%s*at ', ''):match('^%s*(.+):(%d+)$')
  if path and vim.fn.filereadable(path) == 1 then
    vim.cmd('wincmd p')
    vim.cmd(('hide edit +%d %s'):format(tonumber(line), vim.fn.fnameescape(path)))
  end
end

return M

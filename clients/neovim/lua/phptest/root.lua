local markers = { 'phpunit.xml', 'phpunit.dist.xml', 'phpunit.xml.dist', '.phptest.json', 'composer.json', '.git' }

---@param folder string
---@param name string
---@return boolean
local function has(folder, name)
  return vim.fn.getftype(folder .. '/' .. name) ~= ''
end

--- The nearest project above a file. A file under Composer's vendor folder belongs to the project that installed it.
---@param path string
---@return string?
return function(path)
  local root
  local child, folder = path, vim.fn.fnamemodify(path, ':h')
  while folder ~= child do
    if vim.fn.fnamemodify(child, ':t') == 'vendor' and has(folder, 'composer.json') then
      root = folder
    end
    for _, marker in ipairs(markers) do
      root = root or (has(folder, marker) and folder or nil)
    end
    child, folder = folder, vim.fn.fnamemodify(folder, ':h')
  end
  return root
end

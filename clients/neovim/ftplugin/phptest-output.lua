local output = require('phptest.output')

vim.keymap.set('n', '<CR>', output.follow_line, { buffer = true, desc = 'Go to this file and line' })
vim.keymap.set('n', 'q', output.close_window, { buffer = true, desc = 'Close the output' })

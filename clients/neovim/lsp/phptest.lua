return require('phptest.config')

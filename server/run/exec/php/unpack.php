<?php

// The only code that a wrapper runs with `php -r`. It has no quotes or backslashes, since wrappers treat those
// differently. Its first argument is receive.php.

eval(gzinflate(base64_decode($argv[1])));

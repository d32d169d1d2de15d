<?php

// The `auto_prepend_file` for a runner whose arguments do not fit on a command line. It replaces the last argument with
// those in a file next to this one. It sets no variable, and parses on PHP 5.4.

namespace PhptestLs;

/** @return string The file that PHP's ini files name, whose place this one has taken. */
function replacedPrependFile()
{
    $named = '';
    $files = explode(',', php_ini_loaded_file() . ',' . php_ini_scanned_files());
    foreach (array_filter(array_map('trim', $files)) as $ini) {
        $settings = (array) @parse_ini_file($ini) + ['auto_prepend_file' => $named];
        $named = $settings['auto_prepend_file'];
    }
    return $named;
}

if (array_slice($_SERVER['argv'], -1) === ['--phptest-more-arguments']) {
    $GLOBALS['argv'] = $_SERVER['argv'] = array_merge(
        array_slice($_SERVER['argv'], 0, -1),
        json_decode((string) file_get_contents(__DIR__ . '/arguments.json'), true)
    );
    $GLOBALS['argc'] = $_SERVER['argc'] = count($_SERVER['argv']);
}
if (replacedPrependFile()) {
    require_once replacedPrependFile();
}

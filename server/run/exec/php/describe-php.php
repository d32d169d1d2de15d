<?php

// Prints one line about this PHP and the files that it is asked about, for `doctor`. It runs none of them. `PhpFacts`
// in php-facts.ts says what each field means. It parses on PHP 5.4.

namespace PhptestLs;

$drivers = [];
foreach (['pcov', 'xdebug'] as $name) {
    $folder = ini_get('extension_dir');
    if (@is_file("$folder/$name.so") || @is_file("$folder/php_$name.dll")) {
        $drivers[] = $name;
    }
}
$files = [];
foreach (json_decode((string) base64_decode($_SERVER['argv'][2]), true)['paths'] as $path) {
    $content = @is_file($path) ? @file_get_contents($path) : false;
    $file = ['exists' => @file_exists($path), 'isReadable' => $content !== false || @is_dir($path)];
    $file['hash'] = sha1((string) $content);
    try {
        if (substr($path, -4) === '.php' && defined('TOKEN_PARSE')) {
            $tokens = @token_get_all((string) $content, TOKEN_PARSE);
        }
    } catch (\ParseError $error) {
        $file['syntaxError'] = $error->getMessage() . ' on line ' . $error->getLine();
    }
    $files[] = $file;
}
$places = array_filter([getenv('TMPDIR'), sys_get_temp_dir(), '/tmp', '/var/tmp', '/dev/shm']);
echo PHP_EOL, 'phptest-answer ', json_encode([
    'version' => PHP_VERSION,
    'extensions' => array_map('strtolower', get_loaded_extensions()),
    'installedDrivers' => $drivers,
    'warmObstacle' => WarmRunSupport::obstacle(),
    'hasTemporaryFolder' => (bool) @array_filter($places, 'is_writable'),
    'files' => $files,
]), PHP_EOL;

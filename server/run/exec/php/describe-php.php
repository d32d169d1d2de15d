<?php

// Prints one line about this PHP, after whatever PHP or a wrapper has to say. It needs no extension.

namespace PhptestLs;

$drivers = [];
foreach (['pcov', 'xdebug'] as $name) {
    $folder = ini_get('extension_dir');
    if (is_file("$folder/$name.so") || is_file("$folder/php_$name.dll")) {
        $drivers[] = $name;
    }
}
$facts = ['phptest-php', PHP_VERSION, implode(',', get_loaded_extensions()), implode(',', $drivers)];
$facts[] = Warmth::obstacle();
echo PHP_EOL, implode(';', $facts), PHP_EOL;

<?php

// Prints where the project is on this side of a wrapper. find-project.ts says what it is given. It parses on PHP 5.4.

$asked = json_decode((string) base64_decode($_SERVER['argv'][2]), true);
preg_match_all('/^\S+ \S+ \S+ \S+ (\/\S+)/m', (string) @file_get_contents('/proc/self/mountinfo'), $mounts);
$mounted = preg_grep('~^/(?:proc|sys|dev)\b~', array_map('stripcslashes', $mounts[1]), PREG_GREP_INVERT) ?: [];
$places = [[$asked['root'], '']];
// Prefer a mount to the working directory, which may hold a copy from when the image was built.
foreach (array_merge($mounted, [(string) getcwd()]) as $folder) {
    foreach ($asked['tails'] as $tail) {
        $places[] = [$folder, $tail];
    }
}
foreach ($places as $place) {
    $isSame = true;
    foreach ($asked['hashes'] as $name => $hash) {
        $isSame = $isSame && @sha1_file("$place[0]$place[1]/$name") === $hash;
    }
    if ($isSame) {
        exit("\nphptest-answer " . json_encode($place) . "\n");
    }
}

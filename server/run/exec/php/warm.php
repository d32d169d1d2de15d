<?php

// The parent of warm runs is started on the runner's script, with this as its `auto_prepend_file`. So when this file
// ends in a fork, PHP runs the runner as the main script, just as in a new process. It sets no variable.

if (!function_exists('opcache_is_script_cached')) {
    /**
     * The built-in function is disabled, and this one answers as in a new process. Symfony's DebugClassLoader, for
     * example, skips a file that is cached.
     */
    function opcache_is_script_cached(string $filename): bool
    {
        return false;
    }
}

// A process that a test starts can be given the same ini settings, or the same included files.
if (($_SERVER['argv'][1] ?? '') === '--phptest-warm-parent') {
    require __DIR__ . '/WarmRunSupport.php';
    require __DIR__ . '/folder.php';
    require __DIR__ . '/warm-cache.php';
    require __DIR__ . '/warm-fork.php';
    require __DIR__ . '/warm-parent.php';
    require __DIR__ . '/warm-scan.php';
    PhptestLs\WarmParent::start()->serve();
}

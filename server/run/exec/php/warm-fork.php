<?php

namespace PhptestLs;

/**
 * Makes a fork of the warm parent look like a new process.
 *
 * @phpstan-import-type Task from WarmParent
 */
final class WarmFork
{
    /**
     * PHP opened the main script before it ran any code, and all forks share the position in that file. Returns whether
     * it was found.
     */
    public static function rewindMainScript(): bool
    {
        $script = stat(get_included_files()[0]);
        for ($descriptor = 3; $script && $descriptor < 64; $descriptor++) {
            $stream = @fopen("php://fd/$descriptor", 'rb');
            $open = $stream ? fstat($stream) : false;
            if ($stream && $open && [$open['dev'], $open['ino']] === [$script['dev'], $script['ino']]) {
                return rewind($stream);
            }
        }
        return false;
    }

    /** @param Task $task */
    public static function becomeNewProcess(array $task): void
    {
        foreach ($task['env'] as $name => $value) {
            putenv("$name=$value");
            $_SERVER[$name] = $value;
            if (str_contains((string) ini_get('variables_order'), 'E')) {
                $_ENV[$name] = $value;
            }
        }
        // The folder may have been replaced since the parent went there.
        if (isset($task['cwd'])) {
            chdir($task['cwd']);
        }
        $_SERVER['argv'] = $GLOBALS['argv'] = $task['words'];
        $_SERVER['argc'] = $GLOBALS['argc'] = count($task['words']);
        $_SERVER['REQUEST_TIME'] = (int) $_SERVER['REQUEST_TIME_FLOAT'] = microtime(true);
        // APCu's memory is shared with earlier forks.
        if (function_exists('apcu_enabled') && apcu_enabled()) {
            apcu_clear_cache();
        }
        // A fork inherits no timers.
        if (ini_get('max_execution_time') && function_exists('set_time_limit')) {
            set_time_limit((int) ini_get('max_execution_time'));
        }
        // The random generators need nothing: the parent never uses them, so each fork seeds its own.
        clearstatcache(true);
        error_clear_last();
    }
}

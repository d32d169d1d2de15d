<?php

namespace PhptestLs;

/**
 * The compiled code that warm runs share through OPcache.
 */
final class WarmCache
{
    /** @var array<string, string> A compiled script -> its stamp when it was compiled. */
    private array $compiled = [];
    /** @var list<string> */
    private array $folders;

    /** @param list<string> $folders Those whose code is kept from run to run. */
    public function __construct(array $folders)
    {
        $real = array_filter(array_map('realpath', $folders));
        $this->folders = array_values(array_map(static fn (string $path): string => "$path/", $real));
    }

    /** The rest of a path below the folder that holds it, or null for a file that is compiled in each run. */
    public function nameOf(string $path): ?string
    {
        foreach ($this->folders as $folder) {
            if (str_starts_with($path, $folder)) {
                return substr($path, strlen($folder));
            }
        }
        return null;
    }

    /** Whether an earlier run has loaded the file as it is now. */
    public function holds(string $path): bool
    {
        return isset($this->compiled[$path]);
    }

    /**
     * Compiling runs no code, but it declares functions and classes, so only a fork may call this.
     *
     * @param list<string> $paths
     */
    public function compile(array $paths): void
    {
        foreach ($paths as $path) {
            try {
                if ($this->nameOf($path) !== null && !self::mayUseClassEarly((string) file_get_contents($path))) {
                    opcache_compile_file($path);
                }
            } catch (\Throwable) {
                continue;
            }
        }
    }

    /**
     * `include` declares a class before the file's first statement, but `opcache_compile_file` only where it is written
     * (PHP 8.2). A file in which that can matter is left to the first run that includes it.
     */
    private static function mayUseClassEarly(string $code): bool
    {
        $keyword = '(?:class|interface|trait|enum)';
        $declarations = preg_match_all("~\\b$keyword\\s+\\w+\\s*(?:[{:#/]|extends\\b|implements\\b)~i", $code);
        $header = '\s+|//.*|#(?!\[).*|#\[.*]$|(?s:/\*.*?\*/)|(?:namespace|use)\s[\w\\\\\s,]+;|declare\s*\([^)]*\);';
        $startsWithOne = "~\\A<\\?php(?>$header|final\\b|abstract\\b|readonly\\b)*+$keyword\\s~im";
        return $declarations !== 0 && !($declarations === 1 && preg_match($startsWithOne, $code));
    }

    /**
     * Drops the files that have changed. OPcache only checks a file's mtime, which an edit can preserve, so this checks
     * the ctime.
     */
    public function dropChanged(): void
    {
        foreach ($this->compiled as $path => $stamp) {
            if (self::stampOf($path) !== $stamp) {
                opcache_invalidate($path, true);
                unset($this->compiled[$path]);
            }
        }
    }

    /** Returns whether the cache is still of use. */
    public function noteCompiled(int $since): bool
    {
        clearstatcache(true);
        $status = opcache_get_status(true);
        foreach (array_diff_key($status['scripts'] ?? [], $this->compiled) as $path => $script) {
            // Change times are in whole seconds, so a file from the second in which it was compiled may be newer.
            if ($this->nameOf($path) !== null && is_file($path) && filectime($path) < $since - 1) {
                $this->compiled[$path] = self::stampOf($path);
            } else {
                opcache_invalidate($path, true);
            }
        }
        return $status && $status['opcache_enabled'] && !$status['cache_full'] && !$status['restart_pending'];
    }

    public static function stampOf(string $path): string
    {
        return is_file($path) ? fileinode($path) . ' ' . filectime($path) : '';
    }
}

<?php

// The parent of warm runs. It runs no code of the project, ever: each run is a fork that starts from nothing, and all
// that they share is OPcache's compiled code of installed packages. It is given to `php -r`, so that the runner is the
// first file that a fork includes. `WarmSetup` and `WarmOrder` in warm-parent.ts say what each field means.

namespace PhptestLs;

/**
 * @phpstan-type Setup array{
 *   token: string, cached: list<string>, compile: list<string>, watched: list<string>, idleSeconds: int
 * }
 * @phpstan-type Order array{
 *   token: string, cwd?: string, words: list<string>, env: array<string, string>,
 *   folder?: string, files?: array<string, string>
 * }
 */
final class WarmParent
{
    /** @var resource */
    private $orders;
    /** @var array<string, string> A compiled script -> its stamp when it was compiled. */
    private array $compiled = [];
    /** @var array<string, string> What this process was started from -> its stamp. */
    private array $watched = [];

    /** @param Setup $setup */
    public function __construct(private array $setup)
    {
        // Standard input belongs to the tests, so orders come on descriptor 3.
        $this->orders = fopen('php://fd/3', 'rb') ?: exit(1);
        $scanned = array_filter(array_map('trim', explode(',', (string) php_ini_scanned_files())));
        $ini = [(string) php_ini_loaded_file(), ...$scanned, ...array_map('dirname', $scanned)];
        foreach ([PHP_BINARY, ...$ini, ...$setup['watched']] as $path) {
            $this->watched[$path] = self::identityOf($path);
        }
        $this->setup['cached'] = array_map(static fn (string $path): string => realpath($path) . '/', $setup['cached']);
    }

    public static function fromArguments(): self
    {
        $packed = base64_decode(implode('', array_slice($_SERVER['argv'], 2)));
        return new self(json_decode((string) gzinflate((string) $packed), true));
    }

    /** Returns in a fork, with the script to run. The parent ends here. */
    public function serve(): string
    {
        // A terminal echoes orders and cuts long lines. A wrapper that passes no input on has closed it by now.
        if (stream_isatty($this->orders) || fgets($this->orders) === false || !opcache_get_status(false)) {
            exit(0);
        }
        $this->say('ready');
        $this->compileAhead();
        do {
            // The fork is made ahead, so that no run waits for it. It ends when its link to the parent closes.
            [$toFork, $toParent] = stream_socket_pair(STREAM_PF_UNIX, STREAM_SOCK_STREAM, 0) ?: exit(0);
            $fork = pcntl_fork();
            if ($fork === 0) {
                array_map('fclose', [$toFork, $this->orders]);
                return $this->becomeNewProcess($this->awaitOrder($toParent));
            }
            fclose($toParent);
        } while ($fork > 0 && $this->serveOneRun($fork, $toFork));
        exit(0);
    }

    /**
     * Returns whether there can be another.
     *
     * @param resource $toFork
     */
    private function serveOneRun(int $fork, $toFork): bool
    {
        $order = $this->nextOrder();
        if (!$order || pcntl_waitpid($fork, $status, WNOHANG) !== 0) {
            return false;
        }
        $startedAt = time();
        $this->dropChangedScripts();
        if (isset($order['folder']) && !RemoteFolder::make($order['folder'], $order['files'] ?? [])) {
            return false;
        }
        fwrite($toFork, (string) json_encode(array_diff_key($order, ['files' => true])));
        fclose($toFork);
        $this->awaitRun($fork, $order);
        // The server needs the processor now, to give the verdict.
        usleep(5000);
        return $this->noteCompiledScripts($startedAt);
    }

    /**
     * @param resource $toParent
     * @return Order
     */
    private function awaitOrder($toParent): array
    {
        self::takePageFaultsAhead();
        stream_set_timeout($toParent, 2 * $this->setup['idleSeconds']);
        $order = json_decode((string) stream_get_contents($toParent), true);
        fclose($toParent);
        return $order ?? exit(0);
    }

    /** A new fork gets its memory page by page, which in a virtual machine is a third of a short run. */
    private static function takePageFaultsAhead(): void
    {
        // Listing the scripts reads all over OPcache's shared memory.
        opcache_get_status(true);
        // PHP writes all over the C heap as it ends. From 5.14 on, Linux can copy that now: MADV_POPULATE_WRITE is 23.
        $maps = PHP_OS === 'Linux' && extension_loaded('ffi') ? (string) @file_get_contents('/proc/self/maps') : '';
        preg_match_all('/^(\w+)-(\w+) rw-p .*\[heap]$/m', $maps, $heaps, PREG_SET_ORDER);
        try {
            foreach ($heaps as [, $start, $end]) {
                $madvise = [\FFI::cdef('int madvise(uintptr_t start, size_t length, int advice);'), 'madvise'];
                is_callable($madvise) && $madvise(hexdec($start), hexdec($end) - hexdec($start), 23);
            }
        } catch (\Throwable) {
            // FFI is switched off, and the run takes those faults itself.
        }
    }

    /** @return Order|null Null when it is time to end. An order that was read and not begun is run cold instead. */
    private function nextOrder(): ?array
    {
        [$readable, $none] = [[$this->orders], null];
        $line = stream_select($readable, $none, $none, $this->setup['idleSeconds']) ? fgets($this->orders) : false;
        clearstatcache(true);
        foreach ($line === false ? [] : $this->watched as $path => $identity) {
            if (self::identityOf($path) !== $identity) {
                return null;
            }
        }
        return $line === false ? null : json_decode($line, true);
    }

    /** @param Order $order */
    private function awaitRun(int $child, array $order): void
    {
        do {
            $ended = pcntl_waitpid($child, $status);
        } while ($ended < 0 && pcntl_get_last_error() === PCNTL_EINTR);
        if (isset($order['folder'])) {
            RemoteFolder::sendBackAndRemove($order['token'], $order['folder']);
        }
        $ending = pcntl_wifsignaled($status)
            ? 'signal ' . pcntl_wtermsig($status)
            : 'exit ' . pcntl_wexitstatus($status);
        // Said on both streams, so that the server knows when it has read all that the run printed.
        $this->say($ending);
        $this->say($ending, STDERR);
    }

    /** @param Order $order */
    private function becomeNewProcess(array $order): string
    {
        $this->say('begun');
        if (isset($order['cwd'])) {
            chdir($order['cwd']);
        }
        foreach ($order['env'] as $name => $value) {
            putenv("$name=$value");
            $_SERVER[$name] = $value;
            if (str_contains((string) ini_get('variables_order'), 'E')) {
                $_ENV[$name] = $value;
            }
        }
        [$script] = $_SERVER['argv'] = $GLOBALS['argv'] = $order['words'];
        $_SERVER['argc'] = $GLOBALS['argc'] = count($order['words']);
        foreach (['PHP_SELF', 'SCRIPT_NAME', 'SCRIPT_FILENAME', 'PATH_TRANSLATED'] as $name) {
            $_SERVER[$name] = $script;
        }
        $_SERVER['REQUEST_TIME'] = (int) $_SERVER['REQUEST_TIME_FLOAT'] = microtime(true);
        // The random generators need nothing: the parent never uses them, so each fork seeds its own.
        clearstatcache(true);
        error_clear_last();
        return (string) realpath($script);
    }

    /** Compiling runs no code, but it declares functions and classes, so a fork does it. */
    private function compileAhead(): void
    {
        $startedAt = time();
        $child = pcntl_fork();
        if ($child === 0) {
            error_reporting(0);
            foreach (array_filter($this->setup['compile'], [$this, 'mayStayCompiled']) as $path) {
                try {
                    opcache_compile_file($path);
                } catch (\Throwable) {
                    continue;
                }
            }
            exit(0);
        }
        pcntl_waitpid($child, $status);
        $this->setup['compile'] = [];
        $this->noteCompiledScripts($startedAt);
    }

    private function mayStayCompiled(string $path): bool
    {
        return array_filter($this->setup['cached'], static fn (string $top) => str_starts_with($path, $top)) !== [];
    }

    /** OPcache trusts a file's modification time, which an edit can keep. It cannot keep the change time. */
    private function dropChangedScripts(): void
    {
        foreach ($this->compiled as $path => $stamp) {
            if (self::stampOf($path) !== $stamp) {
                opcache_invalidate($path, true);
                unset($this->compiled[$path]);
            }
        }
    }

    /** Returns whether the cache is still of use. */
    private function noteCompiledScripts(int $since): bool
    {
        clearstatcache(true);
        $status = opcache_get_status(true);
        foreach (array_diff_key($status['scripts'] ?? [], $this->compiled) as $path => $script) {
            // Change times are in whole seconds, so a file from the second in which it was compiled may be newer.
            if ($this->mayStayCompiled($path) && is_file($path) && filectime($path) < $since - 1) {
                $this->compiled[$path] = self::stampOf($path);
            } else {
                opcache_invalidate($path, true);
            }
        }
        return $status && $status['opcache_enabled'] && !$status['cache_full'] && !$status['restart_pending'];
    }

    private static function stampOf(string $path): string
    {
        return is_file($path) ? fileinode($path) . ' ' . filectime($path) : '';
    }

    private static function identityOf(string $path): string
    {
        $isSmallFile = is_file($path) && filesize($path) < 1000000;
        return match (true) {
            $isSmallFile => (string) hash_file('crc32b', $path),
            is_dir($path) => implode('/', scandir($path) ?: []),
            default => self::stampOf($path),
        };
    }

    /** @param resource|null $stream */
    private function say(string $words, $stream = null): void
    {
        fwrite($stream ?? STDOUT, "{$this->setup['token']}!$words\n");
    }
}

// Required at the top level, so that the runner's variables are global and none of ours is.
require WarmParent::fromArguments()->serve();

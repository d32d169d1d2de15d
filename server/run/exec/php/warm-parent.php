<?php

namespace PhptestLs;

/**
 * The parent of warm runs. It runs no code of the project, ever: each run is a fork that starts from nothing, and all
 * that they share is OPcache's compiled code. `WarmSetup` and `WarmTask` in warm-parent.ts say what each field means.
 *
 * @phpstan-type Setup array{
 *   token: string, cached: list<string>, loaded: list<string>, watched: list<string>, idleSeconds: int
 * }
 * @phpstan-type Task array{
 *   token: string, cwd?: string, words: list<string>, env: array<string, string>,
 *   folder?: string, files?: array<string, string>
 * }
 */
final class WarmParent
{
    private WarmCache $cache;
    /** @var array<string, string> The state of each file that this process was started from, by path. */
    private array $watched = [];

    /**
     * @param Setup $setup
     * @param resource $tasks
     */
    private function __construct(private array $setup, private $tasks)
    {
        $scanned = array_filter(array_map('trim', explode(',', (string) php_ini_scanned_files())));
        $ini = [(string) php_ini_loaded_file(), ...$scanned, ...array_map('dirname', $scanned)];
        foreach ([PHP_BINARY, $_SERVER['SCRIPT_FILENAME'], ...$ini, ...$setup['watched']] as $path) {
            $this->watched[$path] = self::identityOf($path);
        }
        $this->cache = new WarmCache($setup['cached']);
    }

    public static function start(): self
    {
        // Standard input belongs to the tests, so tasks come on descriptor 3.
        $tasks = fopen('php://fd/3', 'rb') ?: exit(1);
        // A terminal merges stdout and stderr, but the end of a run must be reported on each. So don't start in one.
        $setup = stream_isatty($tasks) ? null : json_decode((string) fgets($tasks), true);
        return $setup && opcache_get_status(false) ? new self($setup, $tasks) : exit(0);
    }

    /** Serves runs until it is time to exit. It returns only in a fork. */
    public function serve(): void
    {
        $this->say('ready');
        $goesOn = $this->compileAhead();
        while ($goesOn && WarmFork::rewindMainScript()) {
            // The fork is made ahead, so that no run waits for it. It ends when its link to the parent closes.
            [$toFork, $toParent] = stream_socket_pair(STREAM_PF_UNIX, STREAM_SOCK_STREAM, 0) ?: exit(0);
            $fork = pcntl_fork();
            if ($fork === 0) {
                array_map('fclose', [$toFork, $this->tasks]);
                $this->beginRun($this->awaitTask($toParent));
                return;
            }
            fclose($toParent);
            $goesOn = $fork > 0 && $this->serveOneRun($fork, $toFork);
        }
        exit(0);
    }

    /** Returns whether the files of the cold run allow warm ones. */
    private function compileAhead(): bool
    {
        $startedAt = time();
        $child = pcntl_fork();
        if ($child === 0) {
            error_reporting(0);
            if ($this->tellsWhyCold($this->setup['loaded'])) {
                exit(1);
            }
            $this->cache->compile($this->setup['loaded']);
            exit(0);
        }
        pcntl_waitpid($child, $status);
        $this->setup['loaded'] = [];
        return pcntl_wexitstatus($status) !== 1 && $this->cache->noteCompiled($startedAt);
    }

    /**
     * Returns whether another run can follow.
     *
     * @param resource $toFork
     */
    private function serveOneRun(int $fork, $toFork): bool
    {
        $task = $this->nextTask();
        if (!$task || pcntl_waitpid($fork, $status, WNOHANG) !== 0) {
            return false;
        }
        $startedAt = time();
        $this->cache->dropChanged();
        if (isset($task['folder'])) {
            @file_put_contents(__DIR__ . '/served', $task['token']);
        }
        $task = RemoteFolder::make($task);
        if (!$task) {
            return false;
        }
        fwrite($toFork, (string) json_encode(array_diff_key($task, ['files' => true])));
        fclose($toFork);
        $this->awaitRun($fork, $task);
        // Leave the CPU to the server for a moment, so that it can report the result.
        usleep(5000);
        return $this->cache->noteCompiled($startedAt);
    }

    /**
     * @param resource $toParent
     * @return Task
     */
    private function awaitTask($toParent): array
    {
        stream_set_timeout($toParent, 2 * $this->setup['idleSeconds']);
        $task = json_decode((string) stream_get_contents($toParent), true);
        fclose($toParent);
        return $task ?? exit(0);
    }

    /** @return Task|null Null when it is time to end. A task that was read and not begun is run cold instead. */
    private function nextTask(): ?array
    {
        [$readable, $none] = [[$this->tasks], null];
        $line = stream_select($readable, $none, $none, $this->setup['idleSeconds']) ? fgets($this->tasks) : false;
        clearstatcache(true);
        foreach ($line === false ? [] : $this->watched as $path => $identity) {
            if (self::identityOf($path) !== $identity) {
                return null;
            }
        }
        return $line === false ? null : json_decode($line, true);
    }

    /** @param Task $task */
    private function awaitRun(int $child, array $task): void
    {
        do {
            $ended = pcntl_waitpid($child, $status);
        } while ($ended < 0 && pcntl_get_last_error() === PCNTL_EINTR);
        if (isset($task['folder'])) {
            RemoteFolder::remove($task['folder'], $task['token']);
        }
        $ending = pcntl_wifsignaled($status)
            ? 'signal ' . pcntl_wtermsig($status)
            : 'exit ' . pcntl_wexitstatus($status);
        // Write this to both streams, so that the server knows when it has read all the run's output.
        $this->say($ending);
        $this->say($ending, STDERR);
    }

    /** @param Task $task */
    private function beginRun(array $task): void
    {
        $this->say('begun');
        $process = getmypid();
        register_shutdown_function(function () use ($process): void {
            // A process that a test forked inherits this function.
            if (getmypid() === $process && is_resource(STDOUT)) {
                $this->tellsWhyCold(get_included_files());
            }
        });
        WarmFork::becomeNewProcess($task);
    }

    /**
     * Tells the server if code has been loaded that may behave differently in a fork.
     *
     * @param list<string> $loaded
     */
    private function tellsWhyCold(array $loaded): bool
    {
        $found = WarmRunSupport::hasReplacedFileWrapper()
            ? ['reason' => WarmRunSupport::REPLACED_FILE_WRAPPER]
            : WarmScan::find($loaded, $this->cache);
        if ($found) {
            $this->say('cold ' . json_encode($found, JSON_INVALID_UTF8_SUBSTITUTE));
        }
        return $found !== null;
    }

    private static function identityOf(string $path): string
    {
        $isSmallFile = is_file($path) && filesize($path) < 1000000;
        return match (true) {
            $isSmallFile => (string) hash_file('crc32b', $path),
            is_dir($path) => implode('/', scandir($path) ?: []),
            default => WarmCache::stampOf($path),
        };
    }

    /** @param resource|null $stream */
    private function say(string $words, $stream = null): void
    {
        fwrite($stream ?? STDOUT, "{$this->setup['token']}!$words\n");
    }
}

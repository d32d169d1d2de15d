<?php

// Runs one task behind a wrapper, where only the project's folder may be shared. It parses on PHP 5.4, for projects
// that still use that. `HostTask` in wrapped-process.ts describes each field.

namespace PhptestLs;

/**
 * @phpstan-type Task array{
 *   token: string, folder: string, cwd?: string, words?: list<string>, env: array<string, string>,
 *   joinedEnv: array<string, array{string, string}>, files: array<string, string>, spool?: string,
 *   script?: string, passesInput?: bool
 * }
 */
final class Host
{
    /** @var Task */
    private $task;
    /** @var bool Whether the task came on standard input, whose end then means a stop. */
    private $watchesInput;
    /** @var resource|false */
    private $lock = false;

    /**
     * @param Task $task
     * @param bool $cameOnInput
     */
    public function __construct(array $task, $cameOnInput)
    {
        $this->task = $task;
        $this->watchesInput = $cameOnInput && empty($task['passesInput']);
    }

    /** @return int The exit code. */
    public function carryOut()
    {
        if (!isset($this->task['words'])) {
            $this->killProcesses();
            foreach (RemoteFolder::places() as $place) {
                RemoteFolder::remove("$place/{$this->task['token']}");
            }
            return 0;
        }
        if (isset($this->task['cwd']) && !@chdir($this->task['cwd'])) {
            return $this->refuse('no cwd');
        }
        if (isset($this->task['script']) && !is_file($this->task['script'])) {
            return $this->refuse('no script');
        }
        $task = RemoteFolder::make($this->task);
        if (!$task) {
            return $this->refuse('no folder');
        }
        $this->task = $task;
        $this->removeAbandonedFolders();
        $this->lockFolder();
        fwrite(STDERR, "$task[token]!started\n");
        echo "$task[token]!started\n";
        $code = $this->run($task['words']);
        RemoteFolder::remove($task['folder'], $task['token']);
        // Some wrappers return the same exit code for all failures.
        echo "$task[token]!exit $code\n";
        return $code;
    }

    /**
     * The lock ends with this process, and so tells later hosts whether the folder is in use.
     *
     * @return void
     */
    private function lockFolder()
    {
        $path = "{$this->task['folder']}/host";
        $this->lock = $this->task['files'] ? @fopen($path, 'ce') : false;
        if ($this->lock && flock($this->lock, LOCK_EX)) {
            rename($path, "$path.lock");
        }
    }

    /**
     * Removes what is left when both sides were killed, or while a task was coming in parts.
     *
     * @return void
     */
    private function removeAbandonedFolders()
    {
        $user = @fileowner($this->task['folder']);
        foreach ($user === false ? [] : RemoteFolder::places() as $place) {
            foreach (preg_grep('/^phptest[0-9a-f]{16}(\.part)?$/', @scandir($place) ?: []) ?: [] as $name) {
                $path = "$place/$name";
                if (is_link($path) || @fileowner($path) !== $user) {
                    continue;
                }
                $lock = @fopen("$path/host.lock", 'r+');
                $isOldPart = substr($name, -5) === '.part' && @filemtime($path) < time() - 3600;
                if ($lock ? flock($lock, LOCK_EX | LOCK_NB) : $isOldPart) {
                    RemoteFolder::remove($path);
                }
            }
        }
    }

    /**
     * @param string $why
     * @return int
     */
    private function refuse($why)
    {
        echo "{$this->task['token']}!$why\n";
        return 125;
    }

    /**
     * @param list<string> $words
     * @return int
     */
    private function run(array $words)
    {
        $task = $this->task;
        $env = $task['env'] + ['PHPTEST_RUN' => $task['token']];
        foreach ($task['joinedEnv'] as $name => $joint) {
            $env[$name] = (isset($env[$name]) ? $env[$name] : getenv($name)) . $joint[0] . $joint[1];
        }
        $line = 'exec env';
        foreach ($env as $name => $value) {
            $line .= ' ' . self::quoted("$name=$value");
        }
        foreach ($words as $word) {
            $line .= ' ' . self::quoted($word);
        }
        $input = empty($task['passesInput']) ? [] : [3 => STDIN];
        $process = proc_open($line, [['file', '/dev/null', 'r']] + $input, $pipes);
        if (!$process) {
            return 126;
        }
        // The first process of a container ignores a signal that it has no handler for.
        if (getmypid() === 1 && function_exists('pcntl_async_signals')) {
            pcntl_async_signals(true);
            pcntl_signal(SIGTERM, function () {
                exit(143);
            });
        }
        $spool = isset($task['spool']) ? fopen($task['spool'], 'a+b') : false;
        $read = 0;
        do {
            if ($this->waitForStop($input ? 250000 : ($spool ? 10000 : 2000))) {
                proc_terminate($process, 9);
            }
            $status = proc_get_status($process) ?: ['running' => false, 'signaled' => false, 'exitcode' => 126];
            // One frame at a time, so that what the launcher prints meanwhile cannot land inside one.
            while ($spool && fseek($spool, $read) === 0 && substr($frame = (string) fgets($spool), -1) === "\n") {
                $read += strlen($frame);
                fwrite(STDOUT, $frame);
            }
        } while ($status['running']);
        if ($status['signaled']) {
            $this->killProcesses();
        }
        return $status['signaled'] ? 128 + $status['termsig'] : $status['exitcode'];
    }

    /**
     * The server closes standard input to stop the run, and it also closes when the server or the wrapper dies.
     *
     * @param int $microseconds
     * @return bool
     */
    private function waitForStop($microseconds)
    {
        if (!$this->watchesInput) {
            usleep($microseconds);
            return false;
        }
        list($input, $none) = [[STDIN], null];
        return @stream_select($input, $none, $none, 0, $microseconds) && !fread(STDIN, 8192) && feof(STDIN);
    }

    /**
     * Finds the processes of a run by the mark in their environment, which needs Linux's /proc.
     *
     * @return void
     */
    private function killProcesses()
    {
        $marked = [];
        foreach (glob('/proc/[0-9]*/environ') ?: [] as $path) {
            $variables = explode("\0", (string) @file_get_contents($path));
            if (in_array("PHPTEST_RUN={$this->task['token']}", $variables, true)) {
                $marked[] = (int) basename(dirname($path));
            }
        }
        if ($marked) {
            exec('kill -9 ' . implode(' ', $marked) . ' 2>/dev/null');
        }
    }

    /**
     * escapeshellarg drops the bytes that are not valid in the locale.
     *
     * @param string $word
     * @return string
     */
    private static function quoted($word)
    {
        return "'" . str_replace("'", "'\\''", $word) . "'";
    }
}

// receive.php has set these.
$host = new Host($GLOBALS['task'], $GLOBALS['way'] === 'input');
exit($host->carryOut());

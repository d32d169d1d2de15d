<?php

// Carries out one order on the other side of a wrapper, where no folder but the project's may be shared. It parses on
// PHP 5.4, for projects that still run there. `HostOrder` in host.ts says what each field means.

namespace PhptestLs;

/**
 * @phpstan-type Order array{
 *   token: string, folder: string, cwd?: string, words?: list<string>, env: array<string, string>,
 *   joinedEnv: array<string, array{string, string}>, files: array<string, string>, spool?: string,
 *   passesInput?: bool
 * }
 */
final class Host
{
    /** @var Order */
    private $order;

    /** @param Order $order */
    public function __construct(array $order)
    {
        $this->order = $order;
    }

    /** @return int The exit code. */
    public function carryOut()
    {
        $order = $this->order;
        if (!isset($order['words'])) {
            $this->stop();
            return 0;
        }
        if (isset($order['cwd']) && !@chdir($order['cwd'])) {
            fwrite(STDERR, "The folder $order[cwd] does not exist where PHP runs. Check the \"paths\" setting.\n");
            return 125;
        }
        if (!RemoteFolder::make($order['folder'], $order['files'])) {
            return 125;
        }
        $code = $this->run($order['words']);
        RemoteFolder::sendBackAndRemove($order['token'], $order['folder']);
        return $code;
    }

    /**
     * @param list<string> $words
     * @return int
     */
    private function run(array $words)
    {
        $order = $this->order;
        $env = $order['env'] + ['PHPTEST_RUN' => $order['token']];
        foreach ($order['joinedEnv'] as $name => $joint) {
            $env[$name] = (isset($env[$name]) ? $env[$name] : getenv($name)) . $joint[0] . $joint[1];
        }
        $line = 'exec env';
        foreach ($env as $name => $value) {
            $line .= ' ' . self::quoted("$name=$value");
        }
        foreach ($words as $word) {
            $line .= ' ' . self::quoted($word);
        }
        $input = empty($order['passesInput']) ? [] : [3 => STDIN];
        $process = proc_open($line, [['file', '/dev/null', 'r']] + $input, $pipes);
        if (!$process) {
            return 126;
        }
        $spool = isset($order['spool']) ? fopen($order['spool'], 'a+b') : false;
        $read = 0;
        do {
            usleep($input ? 250000 : ($spool ? 10000 : 2000));
            $status = proc_get_status($process) ?: ['running' => false, 'signaled' => false, 'exitcode' => 126];
            // One frame at a time, so that what the launcher prints meanwhile cannot land inside one.
            while ($spool && fseek($spool, $read) === 0 && substr($frame = (string) fgets($spool), -1) === "\n") {
                $read += strlen($frame);
                fwrite(STDOUT, $frame);
            }
        } while ($status['running']);
        return $status['signaled'] ? 128 + $status['termsig'] : $status['exitcode'];
    }

    /**
     * Finds the processes of a run by the mark in their environment, which needs Linux's /proc.
     *
     * @return void
     */
    private function stop()
    {
        $marked = [];
        foreach (glob('/proc/[0-9]*/environ') ?: [] as $path) {
            $variables = explode("\0", (string) @file_get_contents($path));
            if (in_array("PHPTEST_RUN={$this->order['token']}", $variables, true)) {
                $marked[] = (int) basename(dirname($path));
            }
        }
        $kill = $marked ? 'kill -9 ' . implode(' ', $marked) . '; ' : '';
        exec($kill . 'rm -rf ' . self::quoted($this->order['folder']));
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

$packed = base64_decode(implode('', array_slice($_SERVER['argv'], 2)));
$host = new Host(json_decode((string) gzinflate($packed), true));
exit($host->carryOut());

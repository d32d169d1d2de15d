<?php

// The private folder of one process on the other side of a wrapper. host.php and the warm parent both use it. It parses
// on PHP 5.4.

namespace PhptestLs;

final class RemoteFolder
{
    /** @return list<string> The folders in which it can be created, in order of preference. */
    public static function places()
    {
        $places = array_filter([getenv('TMPDIR'), sys_get_temp_dir(), '/tmp', '/var/tmp', '/dev/shm']);
        return array_values(array_filter(array_map('realpath', $places)));
    }

    /**
     * Makes the folder with the task's files in it. The server writes its path as if it were in /tmp.
     *
     * @template Task of array{token: string, folder?: string, files?: array<string, string>}
     * @param Task $task
     * @return Task|null The task with the real path, or null if no temporary folder can be written.
     */
    public static function make(array $task)
    {
        if (empty($task['files']) || !isset($task['folder'])) {
            return $task;
        }
        foreach (self::places() as $place) {
            $folder = rtrim($place, '/') . "/$task[token]";
            if (!@mkdir($folder, 0700)) {
                continue;
            }
            $moved = self::withFolder($task, $task['folder'], $folder);
            $isWritten = true;
            foreach ($moved['files'] as $name => $content) {
                $path = "$folder/$name";
                is_dir(dirname($path)) || @mkdir(dirname($path), 0700, true);
                $isWritten = $isWritten && @file_put_contents($path, $content) !== false;
            }
            if ($isWritten) {
                return $moved;
            }
            self::remove($folder);
        }
        return null;
    }

    /**
     * @param array<string, mixed> $task
     * @param string $assumed
     * @param string $real
     * @return mixed The task, of the same shape.
     */
    private static function withFolder(array $task, $assumed, $real)
    {
        array_walk_recursive($task, function (&$text, $name) use ($assumed, $real) {
            $path = substr((string) $name, -5) === '.json' ? substr((string) json_encode($real), 1, -1) : $real;
            $text = is_string($text) ? str_replace($assumed, $path, $text) : $text;
        });
        return $task;
    }

    /**
     * With a token, it first prints the files that the process left in `out/`, each after a line that names it.
     *
     * @param string $path
     * @param string|null $token
     * @param string $name
     * @return void
     */
    public static function remove($path, $token = null, $name = '')
    {
        if (is_dir($path) && !is_link($path)) {
            foreach (array_diff(@scandir($path) ?: [], ['.', '..']) as $entry) {
                self::remove("$path/$entry", $token, ltrim("$name/$entry", '/'));
            }
            @rmdir($path);
            return;
        }
        // A warm parent writes the folder of its current run into this file, since it cannot remove the folder if it is
        // killed.
        if ($name === 'served' && preg_match('/^phptest[0-9a-f]{16}$/', $served = (string) @file_get_contents($path))) {
            @unlink($path);
            self::remove(dirname(dirname($path)) . "/$served");
        }
        if ($token && strpos($name, 'out/') === 0 && is_file($path)) {
            $content = chunk_split(base64_encode((string) file_get_contents($path)), 65536, "\n");
            fwrite(STDOUT, "$token/$name\n$content$token/\n");
        }
        @unlink($path);
    }
}

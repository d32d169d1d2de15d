<?php

namespace PhptestLs;

/**
 * Behind a wrapper, PHP may use a copy of the project that is synced with a delay, as with Mutagen. This waits for the
 * latest saves to arrive, and tells the server which content PHP had.
 */
final class SyncedCopy
{
    private const LONGEST_WAIT_SECONDS = 3;

    /** @var array<string, string> By path, the hashes of the files that PHP may have read before they arrived. */
    private $behind = [];

    /** @param array<string, string> $expected By path, the hashes of the files that were saved just now. */
    public static function await(array $expected): self
    {
        $copy = new self();
        $deadline = microtime(true) + self::LONGEST_WAIT_SECONDS;
        $loaded = array_flip(get_included_files());
        foreach ($expected as $path => $hash) {
            // If the folder is missing, it is probably excluded from the sync.
            $mayArrive = is_dir(dirname($path)) && !isset($loaded[$path]);
            while (($found = self::hashOf($path)) !== $hash && $mayArrive && microtime(true) < $deadline) {
                usleep(20000);
            }
            if ($found !== $hash && is_dir(dirname($path))) {
                $copy->behind[$path] = $found;
            }
        }
        return $copy;
    }

    public function report(Channel $channel): void
    {
        $hashes = $this->behind;
        $own = preg_grep('~[\\\\/]vendor[\\\\/]|^phar:~', get_included_files(), PREG_GREP_INVERT) ?: [];
        foreach (self::readsPlainFiles() ? $own : [] as $path) {
            $hashes[$path] = $hashes[$path] ?? self::hashOf($path);
        }
        $channel->send(['type' => 'copy', 'hashes' => (object) $hashes]);
    }

    /** A project's stream wrapper, such as bypass-finals, can return different content than the file has. */
    private static function readsPlainFiles(): bool
    {
        $stream = fopen(__FILE__, 'rb');
        return $stream && stream_get_meta_data($stream)['wrapper_type'] === 'plainfile' && fclose($stream);
    }

    /** The same hash as `shortHash` in hash.ts. */
    private static function hashOf(string $path): string
    {
        clearstatcache(true, $path);
        $digest = is_file($path) && is_readable($path) ? (string) sha1_file($path, true) : '';
        return (string) substr(strtr(base64_encode($digest), '+/', '-_'), 0, 14);
    }
}

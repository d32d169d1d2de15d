<?php

// The private folder of one process on the other side of a wrapper. host.php and warm.php are each sent with this
// before them. It parses on PHP 5.4.

namespace PhptestLs;

final class RemoteFolder
{
    /**
     * @param string $folder
     * @param array<string, string> $files By name.
     * @return bool
     */
    public static function make($folder, array $files)
    {
        if (!@mkdir($folder, 0700)) {
            fwrite(STDERR, "The folder $folder could not be made where PHP runs.\n");
            return false;
        }
        foreach ($files as $name => $content) {
            $path = "$folder/$name";
            is_dir(dirname($path)) || mkdir(dirname($path), 0700, true);
            file_put_contents($path, $content);
        }
        return true;
    }

    /**
     * Prints the files that the process left in `out/`, each after a line that names it.
     *
     * @param string $token
     * @param string $path
     * @param string $name
     * @return void
     */
    public static function sendBackAndRemove($token, $path, $name = '')
    {
        if (is_dir($path)) {
            foreach (array_diff(scandir($path) ?: [], ['.', '..']) as $entry) {
                self::sendBackAndRemove($token, "$path/$entry", ltrim("$name/$entry", '/'));
            }
            @rmdir($path);
        } elseif (is_file($path)) {
            if (strpos($name, 'out/') === 0) {
                $content = chunk_split(base64_encode((string) file_get_contents($path)), 65536, "\n");
                fwrite(STDOUT, "$token/$name\n$content$token/\n");
            }
            @unlink($path);
        }
    }
}

<?php

namespace PhptestLs;

/**
 * Whether this PHP can serve warm runs. The reporter and `doctor` both ask, so it parses on PHP 5.4.
 */
final class Warmth
{
    /** @return string Why it cannot, or nothing. */
    public static function obstacle()
    {
        $modes = explode(',', (string) (getenv('XDEBUG_MODE') ?: ini_get('xdebug.mode')));
        $obstacles = [
            'PHP is older than 8.0' => version_compare(PHP_VERSION, '8.0', '<'),
            'PHP lacks pcntl' => !function_exists('pcntl_fork') || !function_exists('pcntl_waitpid'),
            'PHP lacks OPcache' => !function_exists('opcache_get_status') || ini_get('opcache.restrict_api'),
            'stream_socket_pair is disabled' => !function_exists('stream_socket_pair'),
            'PHP lacks zlib' => !function_exists('gzinflate'),
            'Xdebug is active' => extension_loaded('xdebug') && array_diff($modes, ['', 'off', 'develop']),
            'PHP runs a file around each script' => ini_get('auto_prepend_file') || ini_get('auto_append_file'),
            'open_basedir is set' => ini_get('open_basedir'),
            'gRPC does not survive a fork' => extension_loaded('grpc'),
        ];
        return (string) key(array_filter($obstacles));
    }
}

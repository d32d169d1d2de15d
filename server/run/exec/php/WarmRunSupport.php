<?php

namespace PhptestLs;

/**
 * Checks whether this PHP supports warm runs. `doctor` also uses it, so it must parse on PHP 5.4.
 */
final class WarmRunSupport
{
    // phpcs:ignore PSR12.Properties.ConstantVisibility.NotFound
    const REPLACED_FILE_WRAPPER = 'the tests replace the file:// stream wrapper, which OPcache would bypass';

    /** @return string The reason why it does not, or an empty string. */
    public static function obstacle()
    {
        $modes = explode(',', (string) (getenv('XDEBUG_MODE') ?: ini_get('xdebug.mode')));
        $lacks = function (array $functions) {
            return array_filter($functions, 'function_exists') !== $functions;
        };
        $obstacles = [
            'PHP is older than 8.0' => version_compare(PHP_VERSION, '8.0', '<'),
            'PHP lacks pcntl' => $lacks(['pcntl_fork', 'pcntl_waitpid', 'pcntl_exec']),
            'PHP lacks OPcache' => $lacks(['opcache_get_status']) || ini_get('opcache.restrict_api'),
            'stream_socket_pair is disabled' => $lacks(['stream_socket_pair']),
            'Xdebug is active' => extension_loaded('xdebug') && array_diff($modes, ['', 'off', 'develop']),
            'auto_prepend_file or auto_append_file is set'
                => ini_get('auto_prepend_file') || ini_get('auto_append_file'),
            'open_basedir is set' => ini_get('open_basedir'),
            'OPcache preloads a script' => ini_get('opcache.enable_cli') && ini_get('opcache.preload'),
            'APCu preloads data' => ini_get('apc.enable_cli') && ini_get('apc.preload_path'),
            'gRPC does not survive a fork' => extension_loaded('grpc'),
            'forks would share the memory of Yac' => ini_get('yac.enable_cli'),
            'forks would share the memory of Relay' => extension_loaded('relay'),
            'uopz or runkit7 changes compiled code' => extension_loaded('uopz') || extension_loaded('runkit7'),
            self::REPLACED_FILE_WRAPPER => self::hasReplacedFileWrapper(),
        ];
        return (string) key(array_filter($obstacles));
    }

    /**
     * PHP registers `file` before `data`, and one that is registered again or restored goes to the end of the list. So
     * this also finds a wrapper that is gone by now, and calls none.
     *
     * @return bool
     */
    public static function hasReplacedFileWrapper()
    {
        return array_values(array_intersect(stream_get_wrappers(), ['file', 'data'])) === ['data', 'file'];
    }
}

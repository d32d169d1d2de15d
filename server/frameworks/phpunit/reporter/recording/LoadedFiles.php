<?php

namespace PhptestLs;

/**
 * Tells the server which files PHP has loaded. A test cannot have used a file that was not loaded yet.
 */
final class LoadedFiles
{
    /** @var Channel */
    private $channel;
    /** @var int */
    private $told = 0;
    /** @var int|null The id of the resource that was created at the last report. Null if that tells nothing. */
    private $lastResource;

    public function __construct(Channel $channel)
    {
        $this->channel = $channel;
        $usesOpcache = extension_loaded('Zend OPcache') && ini_get('opcache.enable_cli');
        // A later PHP may replace these resources with objects.
        $this->lastResource = $usesOpcache || PHP_MAJOR_VERSION > 8 ? null : -1;
    }

    /**
     * Listing thousands of files takes longer than many tests do. Without OPcache, PHP opens a stream for each file
     * that it includes, and it numbers its resources in order. So if none was created, no file was loaded.
     */
    private function mayHaveLoadedFiles(): bool
    {
        if ($this->lastResource === null) {
            return true;
        }
        [$before, $this->lastResource] = [$this->lastResource, (int) stream_context_create()];
        return $this->lastResource !== $before + 1;
    }

    public function report(): void
    {
        if (!$this->mayHaveLoadedFiles()) {
            return;
        }
        $all = get_included_files();
        if (count($all) === $this->told) {
            return;
        }
        $files = $views = [];
        foreach (array_slice($all, $this->told) as $file) {
            if (dirname($file) === __DIR__ || strpos($file, 'phar://') === 0) {
                continue;
            }
            $files[] = $file;
            $view = Laravel::viewOf($file);
            if ($view !== null) {
                $views[$file] = $view;
            }
        }
        if ($this->told === 0) {
            $settings = array_map('trim', explode(',', php_ini_loaded_file() . ',' . php_ini_scanned_files()));
            $files = array_merge($files, array_filter($settings));
        }
        $this->told = count($all);
        $this->channel->send(['type' => 'loaded', 'files' => $files, 'views' => (object) $views]);
    }
}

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

    public function __construct(Channel $channel)
    {
        $this->channel = $channel;
    }

    public function report(): void
    {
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

<?php

namespace PhptestLs;

/**
 * PCOV or Xdebug, asked only for the lines that ran. PHPUnit's drivers also have Xdebug look for dead code, which takes
 * longer than the tests.
 */
final class LineDriver
{
    /** @var bool */
    private $usesPcov;
    /** @var list<string> */
    private $unrecorded;

    /** @param list<string> $unrecorded The folders of installed packages. PCOV has them in its settings. */
    public function __construct(array $unrecorded)
    {
        $this->usesPcov = extension_loaded('pcov') && ini_get('pcov.enabled');
        $this->unrecorded = $unrecorded;
        $this->setFilter();
    }

    public function isXdebug(): bool
    {
        return !$this->usesPcov;
    }

    public function setFilter(): void
    {
        if ($this->isXdebug() && defined('XDEBUG_PATH_EXCLUDE')) {
            $folders = array_merge($this->unrecorded, [__DIR__ . DIRECTORY_SEPARATOR]);
            xdebug_set_filter(XDEBUG_FILTER_CODE_COVERAGE, XDEBUG_PATH_EXCLUDE, $folders);
        }
    }

    public function start(): void
    {
        $this->usesPcov ? \pcov\start() : xdebug_start_code_coverage();
    }

    /** @return array<string, array<int, int>> By file and line. A line that ran has 1. */
    public function stop(): array
    {
        if ($this->isXdebug()) {
            $lines = xdebug_get_code_coverage();
            xdebug_stop_code_coverage();
            return $lines;
        }
        \pcov\stop();
        $files = \pcov\waiting();
        if (!$files) {
            return [];
        }
        $lines = \pcov\collect(\pcov\inclusive, $files);
        \pcov\clear();
        return $lines;
    }
}

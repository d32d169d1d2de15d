<?php

namespace PhptestLs;

use SebastianBergmann\CodeCoverage\CodeCoverage;
use SebastianBergmann\CodeCoverage\Driver\Driver;
use SebastianBergmann\CodeCoverage\Driver\Selector;
use SebastianBergmann\CodeCoverage\Filter;

/**
 * Records every line of the project that runs, in a test or outside any. PHPUnit's own coverage will not do: it keeps
 * to the configured source, and to what a test says it covers.
 */
final class Evidence
{
    /** @var Channel */
    private $channel;
    /** @var list<string> */
    private $unrecorded;
    /** @var Driver */
    private $driver;
    /** @var bool */
    private $isRecording = false;
    /** @var array<string, array<int, int>> The driver's data for the test so far, or for what ran since the last. */
    private $lines = [];
    /** @var array<string, string|null> */
    private $views = [];
    /** @var bool */
    private $wasMigrated = false;

    /** @param list<string> $unrecorded The folders of installed packages. */
    public function __construct(Channel $channel, array $unrecorded)
    {
        $this->channel = $channel;
        $this->unrecorded = $unrecorded;
        $this->driver = (new Selector())->forLineCoverage(new Filter());
        $channel->send(['type' => 'loaded', 'files' => get_included_files(), 'isEarly' => true]);
        $this->filterXdebug();
        $this->resume();
    }

    public static function isPossible(): bool
    {
        return class_exists(Selector::class);
    }

    /** The driver cannot record for two, so PHPUnit's coverage gets its data from us. Returns what is to replace it. */
    public function shareDriverWith(CodeCoverage $coverage): CodeCoverage
    {
        require_once __DIR__ . '/CoverageTap.php';
        $own = Internals::read($coverage, 'driver');
        // Xdebug's driver may be set to record paths. It has also narrowed the filter to the configured source.
        if (stripos($own->nameAndVersion(), 'xdebug') !== false) {
            $this->pause();
            $this->driver = $own;
            $this->filterXdebug();
            $this->resume();
        }
        return Internals::copyOf($coverage, ['driver' => new CoverageTap($this, $own)]);
    }

    public function testStarts(): void
    {
        $this->send(null);
    }

    /** Laravel migrates and seeds in the first test that needs a database, for all that follow. */
    public function noteLastingEffects(): void
    {
        $state = 'Illuminate\Foundation\Testing\RefreshDatabaseState';
        $isMigrated = class_exists($state, false) && Internals::read($state, 'migrated');
        if ($isMigrated && !$this->wasMigrated) {
            $this->pause();
            $this->sendLines(null);
            $this->resume();
        }
        $this->wasMigrated = $isMigrated;
    }

    public function testEnds(int $key): void
    {
        $this->noteLastingEffects();
        $this->send($key);
    }

    public function finish(): void
    {
        $this->send(null);
        $this->pause();
        $this->channel->send(['type' => 'loaded', 'files' => get_included_files(), 'isEarly' => false]);
    }

    /**
     * Stops recording until the next event, so that PHPUnit's work on the data is not taken for the test's.
     *
     * @return mixed The driver's data for all of the test.
     */
    public function pause()
    {
        if (!$this->isRecording) {
            $this->resume();
        }
        $data = $this->driver->stop();
        $this->isRecording = false;
        foreach ($data->lineCoverage() as $file => $lines) {
            $executed = array_filter($this->lines[$file] ?? [], static function (int $hits): bool {
                return $hits > 0;
            });
            $this->lines[$file] = array_replace($lines, $executed);
        }
        Internals::write($data, 'lineCoverage', $this->lines);
        return $data;
    }

    public function resume(): void
    {
        if (!$this->isRecording) {
            $this->driver->start();
        }
        $this->isRecording = true;
    }

    private function send(?int $test): void
    {
        $this->pause();
        $this->sendLines($test);
        $this->lines = [];
        $this->resume();
    }

    private function sendLines(?int $test): void
    {
        $executed = $views = [];
        foreach ($this->lines as $file => $lines) {
            $numbers = array_keys(array_filter($lines, static function (int $hits): bool {
                return $hits > 0;
            }));
            $view = $this->views[$file] = array_key_exists($file, $this->views)
                ? $this->views[$file]
                : Laravel::viewOf($file);
            if ($numbers !== [] && $view !== null) {
                $views[$file] = $view;
            } elseif ($numbers !== []) {
                $executed[$file] = $numbers;
            }
        }
        if ($test !== null || $executed !== [] || $views !== []) {
            $event = ['type' => 'executed', 'lines' => (object) $executed, 'views' => (object) $views];
            $this->channel->send($event + array_filter(['test' => $test]));
        }
    }

    private function filterXdebug(): void
    {
        if (stripos($this->driver->nameAndVersion(), 'xdebug') !== false && defined('XDEBUG_PATH_EXCLUDE')) {
            xdebug_set_filter(XDEBUG_FILTER_CODE_COVERAGE, XDEBUG_PATH_EXCLUDE, $this->unrecorded);
        }
    }
}

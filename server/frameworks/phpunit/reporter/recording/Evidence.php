<?php

namespace PhptestLs;

use SebastianBergmann\CodeCoverage\CodeCoverage;
use SebastianBergmann\CodeCoverage\Driver\Driver;
use SebastianBergmann\PhptestLs\CoverageTap;

require_once __DIR__ . '/LineDriver.php';

/**
 * Records every line of the project that runs, inside or outside a test. PHPUnit's own coverage is not enough: it is
 * limited to the configured source, and to what a test says it covers.
 */
final class Evidence
{
    /** @var bool Whether PHPUnit's coverage gets its data from here. It needs the lines of each data set. */
    public $isShared = false;
    /** @var Channel */
    private $channel;
    /** @var LoadedFiles */
    private $loadedFiles;
    /** @var LineDriver */
    private $driver;
    /** @var Driver|null PHPUnit's driver for Xdebug, which takes the place of ours when PHPUnit records coverage too. */
    private $runnersDriver;
    /** @var mixed What that driver gave last. */
    private $runnersData;
    /** @var bool */
    private $isRecording = false;
    /** @var array<string, array<int, int>> The driver's data since the last event. */
    private $lines = [];
    /** @var array<string, array<string, int>> The number of each set of executed lines, by file and line numbers. */
    private $numbers = [];
    /** @var int */
    private $sent = 0;
    /** @var bool */
    private $wasMigrated = false;

    /** @param list<string> $unrecorded The folders of installed packages. */
    public function __construct(Channel $channel, LoadedFiles $loadedFiles, array $unrecorded)
    {
        $this->channel = $channel;
        $this->loadedFiles = $loadedFiles;
        $this->driver = new LineDriver($unrecorded);
        $this->resume();
    }

    /**
     * Only one recording can run at a time, so PHPUnit's coverage gets its data from ours. Returns the object to use in
     * place of `$coverage`.
     */
    public function shareDriverWith(CodeCoverage $coverage): CodeCoverage
    {
        require_once __DIR__ . '/CoverageTap.php';
        $this->isShared = true;
        $own = Internals::read($coverage, 'driver');
        // Xdebug's driver may be set to record paths. It has also narrowed the filter to the configured source.
        if ($this->driver->isXdebug()) {
            $this->pause();
            $this->runnersDriver = $own;
            $this->driver->setFilter();
            $this->resume();
        }
        return Internals::copyOf($coverage, ['driver' => new CoverageTap($this, $own)]);
    }

    public function bootstrapEnds(): void
    {
        $this->send('bootstrap');
    }

    public function testStarts(): void
    {
        $this->send('between');
    }

    /** Laravel migrates and seeds in the first test that needs a database, for all that follow. */
    public function noteLastingEffects(): void
    {
        $state = 'Illuminate\Foundation\Testing\RefreshDatabaseState';
        $isMigrated = class_exists($state, false) && Internals::read($state, 'migrated');
        if ($isMigrated && !$this->wasMigrated) {
            $this->pause();
            $this->sendLines('lasting');
            $this->resume();
        }
        $this->wasMigrated = $isMigrated;
    }

    public function testEnds(): void
    {
        $this->noteLastingEffects();
        $this->send('test');
    }

    public function finish(): void
    {
        $this->send('between');
        $this->pause();
    }

    /**
     * For PHPUnit's coverage. Recording stops until the next event, so that its work is not taken for the test's.
     *
     * @return array{array<string, array<int, int>>, mixed} The lines of all of the test, and its own driver's data.
     */
    public function linesOfTest(): array
    {
        $this->resume();
        $this->pause();
        return [$this->lines, $this->runnersData];
    }

    public function resume(): void
    {
        if (!$this->isRecording) {
            ($this->runnersDriver ?? $this->driver)->start();
        }
        $this->isRecording = true;
    }

    private function pause(): void
    {
        if (!$this->isRecording) {
            return;
        }
        $this->isRecording = false;
        $this->runnersData = $this->runnersDriver ? $this->runnersDriver->stop() : null;
        foreach ($this->runnersData ? $this->runnersData->lineCoverage() : $this->driver->stop() as $file => $lines) {
            $earlier = isset($this->lines[$file]) ? self::executedOf($this->lines[$file]) : [];
            $this->lines[$file] = $earlier ? array_replace($lines, $earlier) : $lines;
        }
    }

    private function send(string $phase): void
    {
        $this->pause();
        $this->sendLines($phase);
        $this->lines = [];
        $this->resume();
    }

    /** Most tests run the same lines of a file as some earlier test, so each set of lines is sent once. */
    private function sendLines(string $phase): void
    {
        $added = $sets = [];
        $filesBefore = count($this->numbers);
        foreach ($this->lines as $file => $lines) {
            $ran = implode(',', $this->runnersDriver ? array_keys(self::executedOf($lines)) : array_keys($lines, 1));
            if ($ran === '') {
                continue;
            }
            if (!isset($this->numbers[$file][$ran])) {
                $this->numbers[$file][$ran] = $this->sent++;
                $added[] = [$file, $ran];
            }
            $sets[] = $this->numbers[$file][$ran];
        }
        if (count($this->numbers) > $filesBefore) {
            // The server must know a compiled view before it is told of its lines.
            $this->loadedFiles->report();
        }
        if ($sets !== [] || $phase === 'bootstrap') {
            $this->channel->send(['type' => 'executed', 'phase' => $phase, 'added' => $added, 'sets' => $sets]);
        }
    }

    /**
     * @param array<int, int> $lines
     * @return array<int, int>
     */
    private static function executedOf(array $lines): array
    {
        return array_filter($lines, static function (int $hits): bool {
            return $hits > 0;
        });
    }
}

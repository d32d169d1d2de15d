<?php

namespace PhptestLs;

use PHPUnit\Framework\TestSuite;

require_once __DIR__ . '/Channel.php';
require_once __DIR__ . '/Dialect.php';
require_once __DIR__ . '/Dumps.php';
require_once __DIR__ . '/Ending.php';
require_once __DIR__ . '/Extras.php';
require_once __DIR__ . '/Laravel.php';
require_once __DIR__ . '/LoadedFiles.php';
require_once __DIR__ . '/Names.php';
require_once __DIR__ . '/Selection.php';
require_once __DIR__ . '/Sharding.php';
require_once __DIR__ . '/OutputSource.php';
require_once __DIR__ . '/SuiteTree.php';
require_once __DIR__ . '/TestName.php';
require_once __DIR__ . '/UnusedData.php';
require_once __DIR__ . '/Verdict.php';

/**
 * Sends the events of events.ts to the server. `Listener` and `Tracer` call it.
 */
final class Reporter
{
    private const VERSION = 1;
    /** The server answers no request while it handles an event, so long lists are sent in parts. */
    private const TESTS_IN_EVENT = 500;

    /** @var Channel */
    public $channel;
    /** @var Extras */
    public $extras;
    /** @var Dialect */
    public $dialect;
    /** @var Names */
    public $names;
    /** @var OutputSource */
    public $outputSource;
    /** @var Ending */
    public $ending;
    /** @var int|null The key of the test that has started and not ended. */
    public $runningKey;
    /** @var int */
    public $assertions = 0;
    /** @var (callable(): void)|null Sends what is still held when PHP ends. */
    public $beforeExit;
    /** @var Plan */
    private $plan;
    /** @var UnusedData */
    private $unusedData;
    /** @var Selection */
    private $selection;
    /** @var Sharding */
    private $shares;
    /** @var Dumps|null */
    private $dumps;
    /** @var LoadedFiles */
    private $loadedFiles;
    /** @var SyncedCopy|null */
    private $syncedCopy;
    /** @var Evidence|null */
    private $evidence;
    /** @var int */
    private $lastKey = 0;
    /** @var int How many tests were assigned to other shards and workers. */
    private $elsewhere = 0;
    /** @var bool */
    private $hasPlanned = false;
    /** @var array<int, TestName> By the key of a test, the one that is planned to run after it. */
    private $nextTests = [];
    /** @var bool Whether any test is planned more than once. The next test is then not known. */
    private $isRepeating = false;
    /** @var int|null The key of the next data set, if it is recorded together with the one that has just ended. */
    private $continuedBy;

    public function __construct(Plan $plan)
    {
        $this->plan = $plan;
        $this->channel = new Channel($plan->token, $plan->spool ?? 'php://stdout');
        $this->channel->send(['type' => 'hello', 'version' => self::VERSION]);
        $this->extras = new Extras($this->channel);
        $dialect = __NAMESPACE__ . '\\' . ($plan->dialect ?? 'Dialect');
        require_once __DIR__ . '/' . ($plan->dialect ?? 'Dialect') . '.php';
        assert(is_a($dialect, Dialect::class, true));
        $this->dialect = new $dialect($this->extras);
        $this->names = new Names($this->dialect, $plan->escapesDataSetNames);
        $this->outputSource = new OutputSource($plan, $this->channel);
        $this->ending = new Ending($this->channel);
        $this->unusedData = new UnusedData();
        $this->selection = new Selection($plan, $this->names, $this->unusedData);
        $this->shares = new Sharding($plan, $this->names, $this->unusedData);
        $this->dumps = $plan->locatesPrints ? new Dumps($this->outputSource) : null;
        $this->loadedFiles = new LoadedFiles($this->channel);
        $this->reportLoadedFiles();
        $recentSaves = $plan->recentSaves;
        if ($recentSaves !== null) {
            require_once __DIR__ . '/SyncedCopy.php';
            $this->syncedCopy = $this->extras->attempt(Extras::LOADED_FILES, function () use ($recentSaves) {
                return SyncedCopy::await($recentSaves);
            });
        }
        $unrecorded = $plan->unrecorded;
        if ($unrecorded !== null) {
            $this->evidence = $this->extras->attempt(Extras::RECORDING, function () use ($unrecorded): Evidence {
                require_once __DIR__ . '/Evidence.php';
                return new Evidence($this->channel, $this->loadedFiles, $unrecorded);
            });
        }
        $process = getmypid();
        register_shutdown_function(function () use ($process): void {
            // A process that a test forked inherits this function.
            if (getmypid() === $process && !$this->extras->hasDeclined) {
                $this->atExit();
            }
        });
    }

    /** @param callable(Evidence): void $step Is called only if this run is being recorded. */
    public function record(callable $step): void
    {
        $evidence = $this->evidence;
        if ($evidence) {
            $this->extras->attempt(Extras::RECORDING, static function () use ($step, $evidence): void {
                $step($evidence);
            });
        }
    }

    /**
     * Removes from the loaded suite the tests that this process should not run.
     *
     * @param TestSuite|null $suite Null if it was not found.
     */
    public function narrow(?TestSuite $suite, bool $mayReorder): void
    {
        $plan = $this->plan;
        $selects = $plan->selectors !== null || $plan->except !== [] || $plan->groups !== null || $plan->shares !== [];
        $this->extras->attempt(Extras::CHOOSING, function () use ($suite, $selects, $mayReorder): void {
            if (!$suite) {
                throw new \LogicException('The loaded suite was not found');
            }
            if ($selects) {
                $this->selection->apply($suite, $this->dialect->onlyGroup());
            }
            if ($this->plan->shares !== [] || $this->plan->first !== []) {
                $loaded = count(SuiteTree::leaves($suite));
                $this->shares->apply($suite, $mayReorder);
                $this->elsewhere = $loaded - count(SuiteTree::leaves($suite));
            }
        });
        if ($selects && !$this->extras->isOn(Extras::CHOOSING)) {
            $this->leaveChoosingToOptions();
        }
    }

    public function leaveChoosingToOptions(): void
    {
        if (!$this->plan->isChosenByOptions || $this->plan->shares !== []) {
            $this->extras->decline(Extras::CHOOSING);
        }
    }

    /** Whether this process is the one to report a test that the runner could not load. */
    public function isResponsibleFor(TestName $test): bool
    {
        return $this->selection->holds($test) && $this->shares->owns($test->file);
    }

    /**
     * Call when the suite is final.
     *
     * @param callable(): list<TestName> $describe The runner's own account of the tests, for when ours cannot be had.
     */
    public function planned(?TestSuite $suite, callable $describe): void
    {
        $names = !$suite ? null : $this->extras->attempt(Extras::CHOOSING, function () use ($suite): array {
            return $this->names->allOf($suite);
        });
        $names = $names ?? $this->extras->attempt(Extras::REPORTING, $describe);
        if ($names === null) {
            $this->extras->decline(Extras::REPORTING);
            return;
        }
        $new = $keys = [];
        foreach ($names as $index => $name) {
            if ($name->key === 0) {
                $new[] = $this->numbered($name);
            }
            if ($index > 0) {
                $this->nextTests[$names[$index - 1]->key] = $name;
            }
            $keys[] = $name->key;
        }
        $this->isRepeating = count(array_flip($keys)) < count($keys);
        foreach (array_chunk($new, self::TESTS_IN_EVENT) as $tests) {
            $this->channel->send(['type' => 'tests', 'tests' => $tests]);
        }
        foreach (array_chunk($keys, self::TESTS_IN_EVENT) ?: [[]] as $index => $some) {
            $this->channel->send(['type' => 'planned', 'keys' => $some, 'elsewhere' => $index ? 0 : $this->elsewhere]);
        }
        $this->hasPlanned = true;
        if ($suite) {
            $this->extras->attempt(Extras::CHOOSING, function () use ($suite): void {
                $this->shares->begin($suite);
            });
        }
    }

    public function classEnded(): void
    {
        $this->extras->attempt(Extras::CHOOSING, [$this->shares, 'takeNextClass']);
    }

    public function started(TestName $test): void
    {
        if ($this->evidence && $this->continuedBy !== $test->key) {
            $this->record(static function (Evidence $evidence): void {
                $evidence->testStarts();
            });
        }
        $this->runningKey = $this->keyOf($test);
        $this->channel->sendJson("{\"type\":\"started\",\"test\":$this->runningKey}");
    }

    /** From here to the end of the running test, the text of `dump` is marked with its line. */
    public function locateDumps(): void
    {
        [$dumps, $key] = [$this->dumps, $this->runningKey];
        if ($dumps && $key) {
            $this->extras->attempt(Extras::DUMPS, static function () use ($dumps, $key): void {
                $dumps->testStarts($key);
            });
        }
    }

    /**
     * @param list<Verdict> $verdicts All that the runner said of the test.
     * @param Verdict|null $earlierAttempt The failure after which the runner itself tried the test again.
     */
    public function ended(
        TestName $test,
        array $verdicts,
        float $seconds = 0.0,
        string $output = '',
        ?Verdict $earlierAttempt = null
    ): void {
        $hasRun = $this->runningKey || $this->continuedBy;
        $next = $this->testAfter($test, $verdicts);
        $this->outputSource->isWithinClass = $next && $test->className && $next->className === $test->className;
        // The server keeps one record for all the data sets of a test, so what they use is collected after the last.
        $isContinued = $next && $next->isOtherDataSetOf($test) && !($this->evidence && $this->evidence->isShared);
        $this->continuedBy = $isContinued ? $next->key : null;
        if ($hasRun && $this->evidence && !$this->continuedBy) {
            $this->record(static function (Evidence $evidence): void {
                $evidence->testEnds();
            });
        }
        if ($this->dumps) {
            $this->extras->attempt(Extras::DUMPS, [$this->dumps, 'testEnds']);
        }
        $this->runningKey = null;
        $details = ['durationMs' => (int) round($seconds * 1000)];
        if ($this->continuedBy) {
            $details['hasMoreDataSets'] = true;
        }
        if ($output !== '') {
            $details['output'] = Channel::shortened($output);
        }
        if ($earlierAttempt) {
            $details['earlierAttempt'] = $earlierAttempt->toArray();
        }
        $this->reportResult($test, $verdicts, $details);
    }

    /**
     * The test that will run next, or null if that is not certain. The runner may stop at a test that did not pass.
     *
     * @param list<Verdict> $verdicts
     */
    private function testAfter(TestName $test, array $verdicts): ?TestName
    {
        $hasPassed = $this->runningKey && count($verdicts) === 1 && $verdicts[0]->status === 'passed';
        return $hasPassed && !$this->isRepeating ? $this->nextTests[$test->key] ?? null : null;
    }

    /**
     * Reports results, also for a test that is not running. If a test gets several, the worst one counts.
     *
     * @param list<Verdict> $verdicts
     * @param array<string, mixed> $details
     */
    public function reportResult(TestName $test, array $verdicts, array $details = ['durationMs' => 0]): void
    {
        if (!isset($details['hasMoreDataSets'])) {
            $this->reportLoadedFiles();
        }
        $event = ['type' => 'ended', 'test' => $this->keyOf($test), 'verdicts' => []] + $details;
        foreach ($verdicts as $verdict) {
            $event['verdicts'][] = $verdict->toArray();
        }
        $this->channel->send($event);
    }

    /** @param bool $isMinor For a deprecation or notice, which is shown only if it makes the run fail. */
    public function issue(string $message, bool $isMinor = false): void
    {
        $message = trim(Channel::shortened($message));
        $this->channel->send(['type' => 'issue', 'message' => $message, 'isMinor' => $isMinor]);
    }

    /** @param bool|null $failsOtherwise Whether the runner would fail the run if no test had failed. */
    public function finished(?bool $failsOtherwise): void
    {
        $this->record(static function (Evidence $evidence): void {
            $evidence->finish();
        });
        $syncedCopy = $this->syncedCopy;
        if ($syncedCopy) {
            $this->extras->attempt(Extras::LOADED_FILES, function () use ($syncedCopy): void {
                $syncedCopy->report($this->channel);
            });
        }
        // A process that was forked from a warm parent does not need to send this.
        if ($this->plan->asksForWarmRunSupport && !class_exists(WarmParent::class, false)) {
            $this->extras->attempt(Extras::WARM_RUN_SUPPORT, function (): void {
                require_once __DIR__ . '/WarmRunSupport.php';
                $warmRunSupport = ['obstacle' => WarmRunSupport::obstacle(), 'loaded' => get_included_files()];
                $this->channel->send(['type' => 'warmRunSupport'] + $warmRunSupport);
            });
        }
        $finished = ['type' => 'finished', 'assertions' => $this->assertions];
        // A launcher's worker finishes once for each file.
        $this->assertions = 0;
        $this->channel->send($finished + ($failsOtherwise === null ? [] : compact('failsOtherwise')));
    }

    private function reportLoadedFiles(): void
    {
        $this->extras->attempt(Extras::LOADED_FILES, [$this->loadedFiles, 'report']);
    }

    private function keyOf(TestName $test): int
    {
        if ($test->key === 0) {
            $this->channel->send(['type' => 'tests', 'tests' => [$this->numbered($test)]]);
        }
        return $test->key;
    }

    /** @return array<string, mixed> */
    private function numbered(TestName $test): array
    {
        $test->key = ++$this->lastKey;
        // Of these fields, only a name can be empty or "0".
        return array_filter((array) $test) + ['name' => $test->name];
    }

    private function atExit(): void
    {
        $this->channel->release();
        $this->ending->findFatalError(!$this->hasPlanned && $this->plan->spool === null);
        if ($this->beforeExit) {
            ($this->beforeExit)();
        }
        if (!$this->unusedData->isEmpty()) {
            $this->extras->attempt(Extras::UNUSED_DATA, [$this->unusedData, 'destroy']);
        }
        $this->ending->reportShutdown();
    }
}

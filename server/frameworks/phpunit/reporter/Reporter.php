<?php

namespace PhptestLs;

use PHPUnit\Framework\TestSuite;

require_once __DIR__ . '/Channel.php';
require_once __DIR__ . '/Dialect.php';
require_once __DIR__ . '/Evidence.php';
require_once __DIR__ . '/Laravel.php';
require_once __DIR__ . '/Names.php';
require_once __DIR__ . '/Prints.php';
require_once __DIR__ . '/Selection.php';
require_once __DIR__ . '/Shares.php';
require_once __DIR__ . '/Speaker.php';
require_once __DIR__ . '/SuiteTree.php';
require_once __DIR__ . '/TestName.php';
require_once __DIR__ . '/Verdict.php';

/**
 * Tells the server what happens in this process, in the events of events.ts. `Listener` and `Tracer` feed it.
 */
final class Reporter
{
    private const VERSION = 1;

    /** @var Dialect */
    public $dialect;
    /** @var Names */
    public $names;
    /** @var Selection */
    public $selection;
    /** @var Shares */
    public $shares;
    /** @var Speaker */
    public $speaker;
    /** @var Prints */
    public $prints;
    /** @var Evidence|null */
    public $evidence;
    /** @var Channel */
    public $channel;
    /** @var Plan */
    private $plan;
    /** @var int */
    private $lastKey = 0;
    /** @var int How many tests fell to other shards and workers. */
    private $elsewhere = 0;
    /** @var bool */
    private $hasPlanned = false;
    /** @var bool */
    private $hasFailed = false;
    /** @var int|null The key of the test that has started and not ended. */
    public $runningKey;
    /** @var (callable(): void)|null Sends what is still held when PHP ends. */
    public $beforeExit;

    public function __construct(Plan $plan)
    {
        $this->plan = $plan;
        $this->channel = new Channel($plan->token, $plan->spool ?? 'php://stdout');
        $this->channel->send(['type' => 'hello', 'version' => self::VERSION]);
        $dialect = __NAMESPACE__ . '\\' . ($plan->dialect ?? 'Dialect');
        require_once __DIR__ . '/' . ($plan->dialect ?? 'Dialect') . '.php';
        assert(is_a($dialect, Dialect::class, true));
        $this->dialect = new $dialect();
        $this->names = new Names($this->dialect);
        $this->selection = new Selection($plan, $this->names);
        $this->shares = new Shares($plan, $this->names);
        $this->speaker = new Speaker($plan, $this->channel);
        $this->prints = new Prints();
        if ($plan->unrecorded !== null && Evidence::isPossible()) {
            $this->evidence = new Evidence($this->channel, $plan->unrecorded);
        }
        $process = getmypid();
        register_shutdown_function(function () use ($process): void {
            // A process that a test forked inherits this function.
            if (getmypid() === $process) {
                $this->atExit();
            }
        });
    }

    /** Leaves in the loaded suite what this process is to run. */
    public function narrow(TestSuite $suite, bool $mayReorder): void
    {
        if ($this->plan->parts !== null || $this->plan->except !== [] || $this->plan->shares !== []) {
            $this->selection->apply($suite, $this->dialect->onlyGroup());
        }
        if ($this->plan->shares !== [] || $this->plan->first !== []) {
            $loaded = count(SuiteTree::leaves($suite));
            $this->shares->apply($suite, $mayReorder);
            $this->elsewhere = $loaded - count(SuiteTree::leaves($suite));
        }
    }

    /** Whether this process speaks for a test that the runner could not even load. */
    public function answersFor(TestName $test): bool
    {
        return $this->selection->holds($test) && $this->shares->owns($test->file);
    }

    /** Call when the suite is final. */
    public function planned(TestSuite $suite): void
    {
        $new = $keys = [];
        foreach (SuiteTree::leaves($suite, true) as [$test, $parent]) {
            $name = $this->names->of($test, $parent);
            if ($name && $name->key === 0) {
                $new[] = $this->numbered($name);
            }
            if ($name) {
                $keys[] = $name->key;
            }
        }
        foreach (array_chunk($new, 500) as $tests) {
            $this->channel->send(['type' => 'tests', 'tests' => $tests]);
        }
        $this->channel->send(['type' => 'planned', 'keys' => $keys, 'elsewhere' => $this->elsewhere]);
        $this->hasPlanned = true;
        $this->shares->begin($suite);
    }

    public function started(TestName $test): void
    {
        if ($this->evidence) {
            $this->evidence->testStarts();
        }
        $this->runningKey = $this->keyOf($test);
        $this->channel->send(['type' => 'started', 'test' => $this->runningKey]);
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
        if ($this->evidence && $this->runningKey) {
            $this->evidence->testEnds($this->runningKey);
        }
        $this->runningKey = null;
        $this->channel->send([
            'type' => 'ended',
            'test' => $this->keyOf($test),
            'verdicts' => array_map(static function (Verdict $verdict): array {
                return $verdict->toArray();
            }, $verdicts),
            'durationMs' => round($seconds * 1000),
        ] + ($output === '' ? [] : ['output' => $output]) + array_filter([
            'prints' => $this->prints->finish(),
            'earlierAttempt' => $earlierAttempt ? $earlierAttempt->toArray() : null,
        ]));
    }

    /** @param bool $isMinor For a deprecation or notice, which is worth telling only if the run fails for it. */
    public function issue(string $message, bool $isMinor = false): void
    {
        $this->channel->send(['type' => 'issue', 'message' => trim($message), 'isMinor' => $isMinor]);
    }

    /** @param bool|null $failsOtherwise Whether the runner would fail the run if no test had failed. */
    public function finished(?bool $failsOtherwise): void
    {
        if ($this->evidence) {
            $this->evidence->finish();
        }
        // A fork has a parent already.
        if ($this->plan->asksWarmth && !class_exists(WarmParent::class, false)) {
            require_once __DIR__ . '/Warmth.php';
            $warmth = ['obstacle' => Warmth::obstacle(), 'loaded' => get_included_files()];
            $this->channel->send(['type' => 'warmth'] + $warmth);
        }
        $this->channel->send(['type' => 'finished'] + ($failsOtherwise === null ? [] : compact('failsOtherwise')));
    }

    public function fatal(string $message, string $file, int $line): void
    {
        if (!$this->hasFailed) {
            $this->channel->send(['type' => 'fatal', 'message' => $message, 'place' => compact('file', 'line')]);
        }
        $this->hasFailed = true;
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
        return array_filter(get_object_vars($test), static function ($value): bool {
            return $value !== null && $value !== false;
        });
    }

    private function atExit(): void
    {
        $this->channel->release();
        $error = error_get_last();
        $isFatal = $error && $error['type'] & (E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR);
        if ($isFatal) {
            // After memory has run out, there is none left to report it with.
            ini_set('memory_limit', '-1');
        }
        if (!$this->hasPlanned && $this->plan->spool === null) {
            $this->findSyntaxError();
        }
        if ($error && $isFatal) {
            // Of an uncaught exception, the first line names the place where it was first thrown.
            preg_match('/^(Uncaught .*?) in ([^\n]+):(\d+)\nStack trace:/s', $error['message'], $thrown);
            [, $message, $file, $line] = $thrown ?: [null, $error['message'], $error['file'], $error['line']];
            $this->fatal("Fatal error: $message", $file, (int) $line);
        }
        if ($this->beforeExit) {
            ($this->beforeExit)();
        }
    }

    /** The runner catches a test file's ParseError and ends without an event, but the file counts as included. */
    private function findSyntaxError(): void
    {
        $own = preg_grep('~[\\\\/]vendor[\\\\/]|^phar:~', get_included_files(), PREG_GREP_INVERT) ?: [];
        foreach (array_reverse(array_slice($own, -20)) as $file) {
            try {
                \count(token_get_all(is_file($file) ? (string) file_get_contents($file) : '', TOKEN_PARSE));
            } catch (\ParseError $error) {
                $this->fatal('ParseError: ' . $error->getMessage(), $file, $error->getLine());
            }
        }
    }
}

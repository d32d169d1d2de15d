<?php

// Symfony's DebugClassLoader reports a deprecation for each class that builds on a deprecated or internal one, as every
// listener of PHPUnit 9 does, unless both are in the same top namespace. Its bridge would fail the run for that.
namespace PHPUnit\PhptestLs;

use PhptestLs\Evidence;
use PhptestLs\Extras;
use PhptestLs\Internals;
use PhptestLs\Plan;
use PhptestLs\Reporter;
use PhptestLs\SuiteTree;
use PhptestLs\TestName;
use PhptestLs\Verdict;
use PHPUnit\Framework\AssertionFailedError;
use PHPUnit\Framework\ExceptionWrapper;
use PHPUnit\Framework\ExpectationFailedException;
use PHPUnit\Framework\Test;
use PHPUnit\Framework\TestCase;
use PHPUnit\Framework\TestListener;
use PHPUnit\Framework\TestResult;
use PHPUnit\Framework\TestSuite;
use PHPUnit\Framework\Warning;
use PHPUnit\TextUI\Command;
use PHPUnit\Util\Filter;
use PHPUnit\Util\Printer;

require_once __DIR__ . '/LastListener.php';

/**
 * Follows a run of PHPUnit 9 or older. It extends `Printer` because only printers are told that the run has ended.
 */
final class Listener extends Printer implements TestListener
{
    /** @var Plan */
    private $plan;
    /** @var Reporter */
    private $reporter;
    /** @var Command */
    private $command;
    /** @var TestResult|null */
    private $result;
    /** @var array<string, mixed> The command line joined with the configuration. */
    private $options = [];
    /** @var Test|null */
    private $running;
    /** @var TestName|null */
    private $runningName;
    /** @var list<Verdict> Of the running test. */
    private $verdicts = [];

    public function __construct(Plan $plan, Reporter $reporter, Command $command)
    {
        $this->plan = $plan;
        $this->reporter = $reporter;
        $this->command = $command;
    }

    public function configurationFile(): ?string
    {
        return Internals::read($this->command, 'arguments')['configuration'] ?? null;
    }

    /** Changes the command line that PHPUnit has parsed and not yet used. */
    public function afterBootstrap(string $projectBootstrap): void
    {
        $arguments = Internals::read($this->command, 'arguments');
        $arguments['listeners'][] = $this;
        // The processes of isolated tests load this one.
        $arguments['bootstrap'] = $projectBootstrap === '' ? null : $projectBootstrap;
        if ($this->plan->liftsGroupFilters) {
            $arguments['groups'] = $arguments['excludeGroups'] = [];
        }
        // The command line accepts only one path, and rejects a file that is not named like its class. A suite has
        // neither limit.
        if ($this->plan->files !== [] && !isset($arguments['test'])) {
            $arguments['test'] = new TestSuite();
            $arguments['test']->addTestFiles($this->plan->files);
        }
        Internals::write($this->command, 'arguments', $arguments);
    }

    public function startTestSuite(TestSuite $suite): void
    {
        if (!$this->result) {
            $this->result = Internals::argument(TestResult::class);
            $this->options = self::runnerOptions();
            $this->reporter->outputSource->runnerUsesStandardError = !empty($this->options['stderr']);
            $this->reporter->narrow($suite, empty($this->options['executionOrder']));
            $this->reporter->planned($suite, function () use ($suite): array {
                return $this->reporter->names->allOf($suite);
            });
            $this->result->addListener(new LastListener($this));
            $this->shareCoverageDriver();
            // PHPUnit is iterating over its listeners, so the new one is not called for this suite.
            $this->reporter->outputSource->project(null);
        } else {
            $this->reporter->outputSource->runner();
        }
    }

    public function endTestSuite(TestSuite $suite): void
    {
        $this->reporter->outputSource->runner();
        if (SuiteTree::isClass($suite)) {
            $this->reporter->classEnded();
        }
    }

    public function startTest(Test $test): void
    {
        $this->reporter->channel->hold();
        $this->reporter->outputSource->runner();
        [$this->running, $this->verdicts] = [$test, []];
        $name = $this->runningName = $test instanceof TestSuite ? null : $this->reporter->names->of($test);
        if ($name) {
            $this->reporter->started($name);
            $this->reporter->locateDumps();
        }
        $this->reporter->channel->release();
    }

    public function endTest(Test $test, float $time): void
    {
        $this->reporter->outputSource->runner();
    }

    public function afterListeners(): void
    {
        $this->reporter->outputSource->project($this->reporter->runningKey);
    }

    public function reportEnd(Test $test, float $time): void
    {
        $runningName = $test === $this->running ? $this->runningName : null;
        $this->running = null;
        $output = $test instanceof TestCase && !$test->hasExpectationOnOutput() ? $test->getActualOutput() : '';
        $this->reporter->assertions += $test instanceof TestCase ? $test->getNumAssertions() : 0;
        $this->reporter->channel->hold();
        // When setUpBeforeClass throws, the suite of a test's data sets is reported as one test.
        foreach ($test instanceof TestSuite ? array_column(SuiteTree::leaves($test, true), 0) : [$test] as $ended) {
            $name = $runningName ?? $this->reporter->names->of($ended);
            if ($name) {
                $this->reporter->ended($name, $this->verdicts ?: [new Verdict('passed')], $time, $output);
            } elseif ($this->verdicts !== []) {
                $this->reporter->issue($this->verdicts[0]->message);
            }
        }
        $this->afterListeners();
        $this->reporter->channel->release();
    }

    public function addError(Test $test, \Throwable $t, float $time): void
    {
        $class = $t instanceof ExceptionWrapper ? $t->getClassName() : get_class($t);
        $this->add($test, self::verdictFrom('errored', $t, "$class: "));
    }

    public function addWarning(Test $test, Warning $e, float $time): void
    {
        $this->add($test, self::verdictFrom('warning', $e));
    }

    public function addFailure(Test $test, AssertionFailedError $e, float $time): void
    {
        $verdict = self::verdictFrom('failed', $e);
        $comparison = $e instanceof ExpectationFailedException ? $e->getComparisonFailure() : null;
        if ($comparison) {
            $verdict->compare(
                self::shown($comparison->getExpectedAsString(), $comparison->getExpected()),
                self::shown($comparison->getActualAsString(), $comparison->getActual())
            );
        }
        $this->add($test, $verdict);
    }

    public function addIncompleteTest(Test $test, \Throwable $t, float $time): void
    {
        $this->add($test, self::verdictFrom('incomplete', $t));
    }

    public function addRiskyTest(Test $test, \Throwable $t, float $time): void
    {
        $this->add($test, new Verdict('risky', $t->getMessage()));
    }

    public function addSkippedTest(Test $test, \Throwable $t, float $time): void
    {
        $this->add($test, self::verdictFrom('skipped', $t));
    }

    public function flush(): void
    {
        $this->reporter->outputSource->runner();
        $counts = $this->result ? [
            'failOnRisky' => $this->result->riskyCount(),
            'failOnWarning' => $this->result->warningCount(),
            'failOnIncomplete' => $this->result->notImplementedCount(),
            'failOnSkipped' => $this->result->skippedCount(),
        ] : [];
        $this->reporter->finished(array_intersect_key(array_filter($counts), array_filter($this->options)) !== []);
        // What is printed from here on, such as Symfony's list of deprecations, is not the runner's.
        $this->reporter->beforeExit = function (): void {
            $this->reporter->outputSource->project(null);
        };
    }

    private function add(Test $test, Verdict $verdict): void
    {
        $this->reporter->outputSource->runner();
        if ($test === $this->running) {
            $this->verdicts[] = $verdict;
            return;
        }
        // A listener can fail a test that has ended, as at the end of its suite.
        $name = $test instanceof TestSuite ? null : $this->reporter->names->of($test);
        $name ? $this->reporter->reportResult($name, [$verdict]) : $this->reporter->issue($verdict->message);
    }

    private static function verdictFrom(string $status, \Throwable $thrown, string $prefix = ''): Verdict
    {
        $verdict = new Verdict($status, $prefix . $thrown->getMessage(), Filter::getFilteredStacktrace($thrown));
        $cause = $thrown instanceof ExceptionWrapper ? $thrown->getPreviousWrapped() : null;
        for (; $cause; $cause = $cause->getPreviousWrapped()) {
            $verdict->addCause($cause->getClassName(), $cause->getMessage(), Filter::getFilteredStacktrace($cause));
        }
        return $verdict;
    }

    private function shareCoverageDriver(): void
    {
        $this->reporter->record(function (Evidence $evidence): void {
            $coverage = $this->result ? $this->result->getCodeCoverage() : null;
            if ($coverage && interface_exists('SebastianBergmann\CodeCoverage\Driver\Driver')) {
                $evidence->finish();
                throw new \LogicException('Before PHPUnit 9.3, the coverage driver cannot be shared');
            }
            if ($coverage) {
                // PHPUnit 9 keeps the object in two places, so it is changed and not replaced.
                $shared = $evidence->shareDriverWith($coverage);
                Internals::write($coverage, 'driver', Internals::read($shared, 'driver'));
            }
        });
    }

    /** @return array<string, mixed> */
    private static function runnerOptions(): array
    {
        foreach (debug_backtrace(0) as $frame) {
            $options = $frame['args'][1] ?? null;
            if (is_array($options) && array_key_exists('failOnRisky', $options)) {
                return $options;
            }
        }
        return [];
    }

    /** @param mixed $value */
    private static function shown(string $exported, $value): string
    {
        return $exported === '' && (is_scalar($value) || $value === null) ? var_export($value, true) : $exported;
    }
}

<?php

namespace PhptestLs;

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
 * Follows a run of PHPUnit 9 or older. It is a printer only because printers alone are told that the run has ended.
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
    /** @var list<Verdict> */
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
        if ($this->plan->overridesGroups) {
            $arguments['groups'] = $arguments['excludeGroups'] = [];
        }
        // The command line takes one path, and refuses a file that is not named as its class. A suite does neither.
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
            $this->reporter->speaker->runnerUsesStandardError = !empty($this->options['stderr']);
            $this->reporter->narrow($suite, empty($this->options['executionOrder']));
            $this->reporter->planned($suite);
            $this->joinAfterPrinters();
            $this->shareCoverageDriver();
            // The list of listeners is being walked, so the new one hears nothing of this suite.
            $this->reporter->speaker->project(null);
        } else {
            $this->reporter->speaker->runner();
        }
    }

    public function endTestSuite(TestSuite $suite): void
    {
        $this->reporter->speaker->runner();
        if (SuiteTree::isClass($suite)) {
            $this->reporter->shares->takeNextClass();
        }
    }

    public function startTest(Test $test): void
    {
        $this->reporter->speaker->runner();
        $this->verdicts = [];
        $name = $test instanceof TestSuite ? null : $this->reporter->names->of($test);
        if ($name) {
            $this->reporter->started($name);
            if ($this->plan->locatesPrints) {
                $this->reporter->prints->markDumps($this->reporter->speaker, $name->key);
            }
        }
    }

    public function endTest(Test $test, float $time): void
    {
        $this->reporter->speaker->runner();
        $output = $test instanceof TestCase && !$test->hasExpectationOnOutput() ? $test->getActualOutput() : '';
        // When setUpBeforeClass throws, the suite of a test's data sets is reported as one test.
        foreach ($test instanceof TestSuite ? array_column(SuiteTree::leaves($test, true), 0) : [$test] as $ended) {
            $name = $this->reporter->names->of($ended);
            if ($name) {
                $this->reporter->ended($name, $this->verdicts ?: [new Verdict('passed')], $time, $output);
            } elseif ($this->verdicts !== []) {
                $this->reporter->issue($this->verdicts[0]->message);
            }
        }
    }

    public function addError(Test $test, \Throwable $t, float $time): void
    {
        $this->add('errored', $t, ($t instanceof ExceptionWrapper ? $t->getClassName() : get_class($t)) . ': ');
    }

    public function addWarning(Test $test, Warning $e, float $time): void
    {
        $this->add('warning', $e);
    }

    public function addFailure(Test $test, AssertionFailedError $e, float $time): void
    {
        $verdict = $this->add('failed', $e);
        $comparison = $e instanceof ExpectationFailedException ? $e->getComparisonFailure() : null;
        if ($comparison) {
            $verdict->comparison = [
                'expected' => self::shown($comparison->getExpectedAsString(), $comparison->getExpected()),
                'actual' => self::shown($comparison->getActualAsString(), $comparison->getActual()),
            ];
        }
    }

    public function addIncompleteTest(Test $test, \Throwable $t, float $time): void
    {
        $this->add('incomplete', $t);
    }

    public function addRiskyTest(Test $test, \Throwable $t, float $time): void
    {
        $this->add('risky', $t)->stack = [];
    }

    public function addSkippedTest(Test $test, \Throwable $t, float $time): void
    {
        $this->add('skipped', $t);
    }

    public function flush(): void
    {
        $this->reporter->speaker->runner();
        $counts = $this->result ? [
            'failOnRisky' => $this->result->riskyCount(),
            'failOnWarning' => $this->result->warningCount(),
            'failOnIncomplete' => $this->result->notImplementedCount(),
            'failOnSkipped' => $this->result->skippedCount(),
        ] : [];
        $this->reporter->finished(array_intersect_key(array_filter($counts), array_filter($this->options)) !== []);
        // What is printed from here on, such as Symfony's list of deprecations, is not the runner's.
        $this->reporter->beforeExit = function (): void {
            $this->reporter->speaker->project(null);
        };
    }

    private function add(string $status, \Throwable $thrown, string $prefix = ''): Verdict
    {
        $this->reporter->speaker->runner();
        $verdict = new Verdict($status, $prefix . $thrown->getMessage(), Filter::getFilteredStacktrace($thrown));
        $cause = $thrown instanceof ExceptionWrapper ? $thrown->getPreviousWrapped() : null;
        for (; $cause; $cause = $cause->getPreviousWrapped()) {
            $verdict->addCause($cause->getClassName(), $cause->getMessage(), Filter::getFilteredStacktrace($cause));
        }
        return $this->verdicts[] = $verdict;
    }

    private function shareCoverageDriver(): void
    {
        $coverage = $this->result ? $this->result->getCodeCoverage() : null;
        if ($coverage && $this->reporter->evidence) {
            // PHPUnit 9 keeps the object in two places, so it is changed and not replaced.
            $shared = $this->reporter->evidence->shareDriverWith($coverage);
            Internals::write($coverage, 'driver', Internals::read($shared, 'driver'));
        }
    }

    private function joinAfterPrinters(): void
    {
        $speakAsProject = function (): void {
            $this->reporter->speaker->project($this->reporter->runningKey);
        };
        if ($this->result) {
            $this->result->addListener(new LastListener($speakAsProject));
        }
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

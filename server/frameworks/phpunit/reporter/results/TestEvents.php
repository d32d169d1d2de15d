<?php

namespace PhptestLs;

use PHPUnit\Event;
use PHPUnit\Event\Test as On;
use PHPUnit\Framework\TestCase;
use PHPUnit\Framework\TestSuite;

/**
 * Gathers the events of PHPUnit 10 or later into one result for each test.
 */
final class TestEvents
{
    /** The test that the last events were about. One that never reached its body gets no event for its end. */
    private ?Event\Code\Test $current = null;
    private ?TestName $currentName = null;
    /** @var list<Verdict> */
    private array $verdicts = [];
    private ?Event\Telemetry\HRTime $startedAt = null;
    private bool $reachedBody = false;
    /** @var array<int, Event\Event> The test's first warning, notice or deprecation at 0, and first ignored one at 1. */
    private array $issues = [];
    private string $output = '';
    private ?Verdict $earlierAttempt = null;
    private ?Event\TestSuite\TestSuite $class = null;
    private bool $isLoading = true;
    private ?bool $hasOutputEvent = null;
    /** @var array{Event\Code\Test, TestName}|null Several events in a row need the name of the same test. */
    private ?array $lastNamed = null;
    /** @var array<string, list<array{Event\Code\Test, Verdict}>> The verdicts given while loading, by test id. */
    private array $loadVerdicts = [];

    public function __construct(private Reporter $reporter)
    {
    }

    public function enter(Event\TestSuite\TestSuite $suite): void
    {
        $this->class = $suite->isForTestClass() ? $suite : $this->class;
    }

    public function handle(Event\Event $event, Event\Code\Test $test): void
    {
        $isStep = $event instanceof On\PreparationStarted || $event instanceof On\Prepared
            || $event instanceof On\Finished;
        $verdict = $isStep ? null : $this->verdictOf($event);
        if ($this->isLoading) {
            $this->noteWhileLoading($event, $test, $verdict);
            return;
        }
        if ($event instanceof On\AttemptFailed || $event instanceof On\AttemptErrored) {
            $this->earlierAttempt = $verdict;
            return;
        }
        $starts = $event instanceof On\PreparationStarted;
        if (($starts && $this->startedAt) || (($starts || $verdict) && !$this->isCurrent($test))) {
            $this->endCurrent();
            [$this->current, $this->currentName] = [$test, $this->nameOf($test)];
        }
        if ($verdict) {
            $this->verdicts[] = $verdict;
        } elseif ($event instanceof On\PreparationStarted) {
            $this->startedAt = $event->telemetryInfo()->time();
            $this->reporter->started($this->nameOf($test));
        } elseif ($event instanceof On\Prepared) {
            $this->reachedBody = true;
            $this->reporter->record(static fn (Evidence $evidence) => $evidence->noteLastingEffects());
            $this->reporter->locateDumps();
        } elseif ($event instanceof On\Finished) {
            $this->reporter->assertions += $event->numberOfAssertionsPerformed();
            $this->supplyMissingEvents($event);
            $this->endCurrent($event->telemetryInfo()->time());
        } elseif (str_ends_with($event::class, 'Triggered')) {
            $this->noteIssue($event, $test);
        }
    }

    /** Handles the test events that do not say which test they belong to. */
    public function handleOther(Event\Event $event): void
    {
        if ($event instanceof On\PrintedUnexpectedOutput) {
            $this->output .= Channel::shortened($event->output());
        } elseif ($this->class && method_exists($event, 'throwable') && method_exists($event, 'calledMethod')) {
            $status = str_ends_with($event::class, 'Failed') ? 'failed' : 'errored';
            $verdict = self::verdictFrom($status, $event->throwable());
            if (str_contains($event::class, 'BeforeFirstTest')) {
                $this->endAll($this->class, $verdict);
            } elseif (str_contains($event::class, 'AfterLastTest') && class_exists($class = $this->class->name())) {
                // The class's tests have their results. PHPUnit 9 reports the hook as a test, and so do we.
                $this->endCurrent();
                $hook = $this->reporter->names->ofMethod($class, $event->calledMethod()->methodName());
                $this->reporter->ended($hook, [$verdict]);
            }
        }
    }

    /** Called when an event could not be processed, so that a failed test is not reported as passed. */
    public function keepFailure(Event\Event $event): void
    {
        if ($event instanceof On\Failed || $event instanceof On\Errored) {
            $status = $event instanceof On\Failed ? 'failed' : 'errored';
            $this->verdicts[] = new Verdict($status, "See the runner's output for the message.");
        }
    }

    /** @return list<TestName> */
    public function namesIn(Event\TestSuite\TestSuite $suite): array
    {
        $names = [];
        foreach ($suite->tests() as $test) {
            $names[] = $name = $this->nameOf($test);
            $name->hasDependencies = $test instanceof Event\Code\TestMethod
                && $test->metadata()->isDepends()->isNotEmpty();
        }
        return $names;
    }

    /** Gives every test of a class the same result, when none of them will start. */
    public function endAll(Event\TestSuite\TestSuite $suite, Verdict $verdict): void
    {
        $this->endCurrent();
        // Up to 10.4 the event loses some keys of data sets, and may list the tests that a filter leaves out.
        $running = self::eventsKeepKeys() ? null : Internals::caller(TestSuite::class);
        foreach ($running ? $this->reporter->names->allOf($running) : $this->namesIn($suite) as $name) {
            // A ParaTest worker describes a suite before we have filtered it.
            if ($name->key !== 0) {
                $this->reporter->ended($name, [$verdict]);
            }
        }
    }

    /** A test with a broken provider is in no suite. It fails the process that it belongs to, and no other. */
    public function reportLoadErrors(): void
    {
        $this->isLoading = false;
        foreach ($this->loadVerdicts as $id => $said) {
            $name = $this->nameOf($said[0][0]);
            $verdicts = array_column($said, 1);
            if ($name->key === 0 && !$this->reporter->isResponsibleFor($name)) {
                $this->reporter->extras->attempt(Extras::LOAD_ERRORS, static fn () => RunnerResult::forget($id));
                $this->reporter->issue($verdicts[0]->message, true);
                unset($this->loadVerdicts[$id]);
            } elseif (in_array('errored', array_column($verdicts, 'status'), true)) {
                $this->reporter->ended($name, $verdicts);
                unset($this->loadVerdicts[$id]);
            }
        }
    }

    public function endCurrent(?Event\Telemetry\HRTime $now = null): void
    {
        if ($this->current && $this->currentName) {
            $test = $this->current;
            $this->reporter->ended(
                $this->currentName,
                [
                    ...$this->verdicts,
                    ...($this->loadVerdicts === [] ? [] : $this->loadVerdictsOf($test)),
                    ...($this->issues === [] ? [] : $this->warningsOf($test)),
                ],
                $now && $this->startedAt ? $now->duration($this->startedAt)->asFloat() : 0.0,
                $this->output,
                $this->earlierAttempt,
            );
            $this->earlierAttempt = null;
        }
        [$this->current, $this->startedAt, $this->verdicts, $this->output] = [null, null, [], ''];
        [$this->reachedBody, $this->issues] = [false, []];
    }

    public function atExit(): void
    {
        if ($this->isLoading) {
            $this->reportLoadErrors();
        }
        if ($this->verdicts !== [] && !$this->reachedBody) {
            $this->endCurrent();
        }
    }

    private function noteWhileLoading(Event\Event $event, Event\Code\Test $test, ?Verdict $verdict): void
    {
        if ($verdict) {
            $this->loadVerdicts[$test->id()][] = [$test, $verdict];
        } else {
            $this->noteIssue($event, $test);
        }
    }

    private function noteIssue(Event\Event $event, Event\Code\Test $test): void
    {
        if (!str_contains($event::class, '\Phpunit')) {
            // A loop can trigger millions of these, and one is enough.
            $this->issues[(int) RunnerResult::isIgnored($event)] ??= $event;
        } elseif (method_exists($event, 'message')) {
            $name = $this->nameOf($test)->name;
            $this->reporter->issue("$name: {$event->message()}", true);
        }
    }

    /** The first releases of PHPUnit 10 have no event for a .phpt test that passed, and 10.0 has none for output. */
    private function supplyMissingEvents(On\Finished $event): void
    {
        if ($this->verdicts === [] && $event->test()->isPhpt() && $event->numberOfAssertionsPerformed() > 0) {
            $this->verdicts[] = new Verdict('passed');
        }
        if (!($this->hasOutputEvent ??= class_exists(On\PrintedUnexpectedOutput::class))) {
            $this->output = $this->reporter->extras->attempt(Extras::OUTPUT_SOURCES, static function (): string {
                $test = Internals::caller(TestCase::class);
                return $test && !$test->hasExpectationOnOutput() ? $test->output() : '';
            }) ?? '';
        }
    }

    /** @return list<Verdict> */
    private function loadVerdictsOf(Event\Code\Test $test): array
    {
        $method = $test instanceof Event\Code\TestMethod ? $test->className() . '::' . $test->methodName() : '';
        return array_column($this->loadVerdicts[$test->id()] ?? $this->loadVerdicts[$method] ?? [], 1);
    }

    /** @return list<Verdict> */
    private function warningsOf(Event\Code\Test $test): array
    {
        return $this->reporter->extras->attempt(Extras::WARNINGS, static fn () => RunnerResult::warningsOf($test->id()))
            ?? (isset($this->issues[0]) ? [RunnerResult::warningFromEvent($this->issues[0])] : []);
    }

    /** Two data sets can have one id, as "0.1" and "0.2" do up to PHPUnit 12. */
    private function isCurrent(Event\Code\Test $test): bool
    {
        $hasSameId = $this->current && ($this->current === $test || $this->current->id() === $test->id());
        return $hasSameId && $this->currentName === $this->nameOf($test);
    }

    private function nameOf(Event\Code\Test $test): TestName
    {
        if ($this->lastNamed === null || $this->lastNamed[0] !== $test) {
            $this->lastNamed = [$test, $this->findName($test)];
        }
        return $this->lastNamed[1];
    }

    private function findName(Event\Code\Test $test): TestName
    {
        if (!$test instanceof Event\Code\TestMethod) {
            return $this->reporter->names->ofPhpt($test->file());
        }
        $data = $test->testData();
        $dataKey = $data->hasDataFromDataProvider() ? self::keyOf($data->dataFromDataProvider()) : null;
        return $this->reporter->names->ofMethod($test->className(), $test->methodName(), $dataKey);
    }

    /** In PHPUnit 10 to 12, an event turns a key such as "0.1" into an integer. Only its display text keeps the key. */
    private static function keyOf(Event\TestData\DataFromDataProvider $dataSet): int|string
    {
        $key = $dataSet->dataSetName();
        if (is_string($key)) {
            return $key;
        }
        if (!self::eventsKeepKeys()) {
            $running = Internals::caller(TestCase::class, 'run')?->dataName();
            return is_string($running) && (int) $running === $key ? $running : $key;
        }
        $text = $dataSet->dataAsStringForResultOutput();
        preg_match('/^(?| with data set "([^"]+)"|@(.+?) with data )/s', $text, $found);
        return is_numeric($found[1] ?? null) ? $found[1] : $key;
    }

    /** Up to 10.4 there is no such text, and only the running test has its key. */
    private static function eventsKeepKeys(): bool
    {
        return method_exists(Event\TestData\DataFromDataProvider::class, 'dataAsStringForResultOutput');
    }

    private function verdictOf(Event\Event $event): ?Verdict
    {
        return match (true) {
            $event instanceof On\Passed => new Verdict('passed'),
            $event instanceof On\Failed, $event instanceof On\AttemptFailed => $this->failure($event),
            $event instanceof On\Errored, $event instanceof On\AttemptErrored
                => self::verdictFrom('errored', $event->throwable()),
            $event instanceof On\MarkedIncomplete => self::verdictFrom('incomplete', $event->throwable()),
            $event instanceof On\Skipped
                => new Verdict('skipped', $this->reporter->dialect->skipMessage($event->message())),
            $event instanceof On\ConsideredRisky => new Verdict('risky', $event->message()),
            $event instanceof On\PhpunitErrorTriggered => self::loadError($event->message()),
            $event instanceof On\PhpunitWarningTriggered && !RunnerResult::isIgnored($event)
                => new Verdict('warning', $event->message()),
            default => null,
        };
    }

    /** PHPUnit appends the trace of a provider's exception to the message. */
    private static function loadError(string $message): Verdict
    {
        preg_match('/^(.*?)((?:\R+(?:[A-Za-z]:)?[\\\\\/][^\n]*:\d+)*)\s*$/s', $message, $parts);
        return new Verdict('errored', $parts[1] ?? $message, $parts[2] ?? '');
    }

    private function failure(On\Failed|On\AttemptFailed $event): Verdict
    {
        $verdict = self::verdictFrom('failed', $event->throwable());
        if ($event->hasComparisonFailure()) {
            $verdict->compare($event->comparisonFailure()->expected(), $event->comparisonFailure()->actual());
        }
        $this->reporter->extras->attempt(
            Extras::LARAVEL,
            static fn () => $verdict->addCauses(Laravel::exceptionBehind($verdict->message)),
        );
        return $verdict;
    }

    private static function verdictFrom(string $status, Event\Code\Throwable $thrown): Verdict
    {
        $prefix = $status === 'errored' ? $thrown->className() . ': ' : '';
        $verdict = new Verdict($status, $prefix . $thrown->message(), $thrown->stackTrace());
        while ($thrown->hasPrevious()) {
            $thrown = $thrown->previous();
            $verdict->addCause($thrown->className(), $thrown->message(), $thrown->stackTrace());
        }
        return $verdict;
    }
}

<?php

namespace PhptestLs;

use PHPUnit\Event;
use PHPUnit\Framework\TestSuite;
use PHPUnit\Runner\TestSuiteSorter;
use PHPUnit\TextUI\Configuration\Registry;

require_once __DIR__ . '/GroupFilters.php';
require_once __DIR__ . '/RunnerResult.php';
require_once __DIR__ . '/TestEvents.php';

/**
 * Follows a run of PHPUnit 10 or later through its events.
 */
final class Tracer implements Event\Tracer\Tracer
{
    /** PHPUnit's subscribers that only record an event, and print nothing. */
    private const SILENT = '/^PHPUnit.(?:TestRunner.TestResult'
        . '|Runner.(?:ResultCache|TestRunHistory|DeprecationCollector)'
        . '|TextUI.Output.Default.ProgressPrinter.TestPreparedSubscriber)\b/';

    /** The events that say nothing about a result. They are most of a test's events. */
    private const UNIMPORTANT = '/^PHPUnit.Event.Test.(?:Assertion\w+|\w+Created|ComparatorRegistered'
        . '|(?:(?:Before|After)TestMethod|(?:Pre|Post)Condition)(?:Called|Finished))$/';

    private TestEvents $tests;
    /** @var array<string, true> The classes of the unimportant events for which nothing is printed either. */
    private array $skippedEvents = [];
    private ?Event\DirectDispatcher $dispatcher = null;
    /** @var array<string, bool> By event class: whether the runner may print something for it. */
    private array $mayPrint = [];
    /** How many events are being dispatched, one inside the other. */
    private int $dispatching = 0;
    /** @var list<string> The names of the suites that have started and not ended. */
    private array $openSuites = [];
    private bool $isNarrowed = false;
    private bool $isPlanned = false;
    private bool $isFinished = false;
    private bool $sharesDriver = false;
    /** Only the runner prints between loading the suite and the first test, and after the last test. */
    private bool $isRunnerPrinting = false;

    public function __construct(private Plan $plan, private Reporter $reporter)
    {
        $this->tests = new TestEvents($reporter);
        $reporter->beforeExit = $this->atExit(...);
        $reporter->outputSource->runnerUsesStandardError = Registry::get()->outputToStandardErrorStream();
    }

    public function trace(Event\Event $event): void
    {
        if (isset($this->skippedEvents[$event::class])) {
            return;
        }
        try {
            $this->handle($event);
        } catch (\Throwable $error) {
            // If this were thrown, PHPUnit would fail the run and send us another event about it.
            $this->reporter->extras->switchOff(Extras::REPORTING, $error);
            $this->isPlanned ? $this->tests->keepFailure($event) : $this->reporter->extras->decline(Extras::REPORTING);
        }
        if ($this->mayPrint[$event::class] ??= $this->examine($event)) {
            $this->dispatching++;
            $this->reporter->outputSource->runner();
        } elseif ($this->reporter->extras->isOn(Extras::OUTPUT_SOURCES) || self::leadsToProject($event)) {
            $this->markOutputSource();
        } else {
            $this->reporter->outputSource->runner();
        }
        $this->reporter->channel->release();
    }

    /** Call with the first event of each class. Returns whether the runner can print in answer to it. */
    private function examine(Event\Event $event): bool
    {
        $mayPrint = $this->reporter->extras->attempt(Extras::OUTPUT_SOURCES, fn () => $this->followSubscribers($event));
        if ($mayPrint === false && preg_match(self::UNIMPORTANT, $event::class)) {
            $this->skippedEvents[$event::class] = true;
        }
        return $mayPrint ?? false;
    }

    private function handle(Event\Event $event): void
    {
        if (method_exists($event, 'test') && $event->test() instanceof Event\Code\Test) {
            // Buffer the writes: these two events only send an event and an output marker, and run none of the
            // project's code.
            if ($event instanceof Event\Test\PreparationStarted || $event instanceof Event\Test\Finished) {
                $this->reporter->channel->hold();
            }
            $this->tests->handle($event, $event->test());
        } elseif (str_starts_with($event::class, 'PHPUnit\Event\Test\\')) {
            $this->tests->handleOther($event);
        } else {
            $this->handleRunEvent($event);
        }
    }

    /**
     * A fallback for when we cannot run after the subscribers. Output after an event that PHPUnit's printers handle is
     * then assumed to be theirs.
     */
    private static function leadsToProject(Event\Event $event): bool
    {
        return !preg_match('/Test.(?:Finished|Skipped|MarkedIncomplete|Errored|PrintedUnexpected\w+)$/', $event::class);
    }

    private function atExit(): void
    {
        $this->reporter->extras->attempt(Extras::REPORTING, $this->tests->atExit(...));
        // An extension that fails the run by itself, as for too little coverage, calls `exit` at the last event.
        if ($this->isFinished && $this->dispatching > 0) {
            $this->reporter->channel->send(['type' => 'finished', 'failsOtherwise' => true]);
        }
    }

    /** PHPUnit calls this after the subscribers of an event, among which are its printers. */
    public function notify(): void
    {
        $this->dispatching--;
        $this->markOutputSource();
    }

    private function markOutputSource(): void
    {
        if ($this->isRunnerPrinting || $this->dispatching > 0) {
            $this->reporter->outputSource->runner();
        } else {
            $this->reporter->outputSource->project($this->reporter->runningKey);
        }
    }

    /** A tracer is called before the subscribers. To be called after them too, it joins the end of their list. */
    private function followSubscribers(Event\Event $event): bool
    {
        $this->dispatcher ??= Internals::caller(Event\DirectDispatcher::class)
            ?? throw new \LogicException('The dispatcher was not found');
        $subscribers = Internals::read($this->dispatcher, 'subscribers');
        $classes = array_map('get_class', $subscribers[$event::class] ?? []);
        $areSilent = preg_grep(self::SILENT, $classes) === $classes;
        if ($areSilent && count(Internals::read($this->dispatcher, 'tracers')) === 1) {
            return false;
        }
        $subscribers[$event::class][] = $this;
        Internals::write($this->dispatcher, 'subscribers', $subscribers);
        return true;
    }

    private function handleRunEvent(Event\Event $event): void
    {
        if ($event instanceof Event\TestSuite\Loaded) {
            $this->isRunnerPrinting = true;
        } elseif ($event instanceof Event\TestRunner\Started) {
            // The main process of a launcher has no suite.
            if ($suite = Internals::argument(TestSuite::class)) {
                $this->narrow($suite);
            }
        } elseif ($event instanceof Event\TestRunner\StaticAnalysisForCodeCoverageStarted) {
            // From version 12 on, PHPUnit parses the source before the first test. That must not count for any test.
            $this->reporter->record(static fn (Evidence $evidence) => $evidence->finish());
        } elseif ($event instanceof Event\TestRunner\StaticAnalysisForCodeCoverageFinished) {
            $this->reporter->record(static fn (Evidence $evidence) => $evidence->resume());
        } elseif ($event instanceof Event\TestSuite\Filtered) {
            $this->liftGroupFilters();
        } elseif ($event instanceof Event\TestRunner\ExecutionStarted) {
            $this->shareCoverageDriver();
            // A ParaTest worker gets this event before each of its suites, when the suite is not available yet.
            $this->isPlanned = false;
            if ($this->isNarrowed) {
                $this->plan(Internals::argument(TestSuite::class), $event->testSuite());
            }
        } elseif ($event instanceof Event\TestSuite\Started) {
            $this->suiteStarted($event->testSuite());
        } elseif ($event instanceof Event\TestSuite\Skipped) {
            $this->tests->endAll($event->testSuite(), new Verdict('skipped', $event->message()));
            $this->suiteEnded($event->testSuite());
        } elseif ($event instanceof Event\TestSuite\Finished) {
            $this->suiteEnded($event->testSuite());
        } elseif ($event instanceof Event\TestRunner\ExecutionFinished) {
            $this->tests->endCurrent();
            $this->isRunnerPrinting = true;
        } elseif ($event instanceof Event\Application\Finished) {
            $extras = $this->reporter->extras;
            $this->reporter->finished($extras->attempt(Extras::EXIT_CODE, RunnerResult::failsWithoutFailedTests(...)));
            $this->isFinished = true;
            $this->isRunnerPrinting = false;
        } elseif (str_ends_with($event::class, 'Triggered') && method_exists($event, 'message')) {
            $this->reporter->issue($event->message(), !$event instanceof Event\TestRunner\WarningTriggered);
        }
    }

    private function narrow(?TestSuite $suite): void
    {
        $this->isNarrowed = true;
        $this->reporter->narrow($suite, Registry::get()->executionOrder() === TestSuiteSorter::ORDER_DEFAULT);
    }

    private function plan(?TestSuite $suite, Event\TestSuite\TestSuite $described): void
    {
        $this->reporter->planned($suite, fn (): array => $this->tests->namesIn($described));
        $this->tests->reportLoadErrors();
        [$this->isNarrowed, $this->isPlanned] = [false, true];
    }

    private function shareCoverageDriver(): void
    {
        $this->reporter->record(function (Evidence $evidence): void {
            $runner = \PHPUnit\Runner\CodeCoverage::instance();
            if ($runner->isActive() && !$this->sharesDriver) {
                $this->sharesDriver = true;
                Internals::write($runner, 'codeCoverage', $evidence->shareDriverWith($runner->codeCoverage()));
            }
        });
    }

    private function liftGroupFilters(): void
    {
        if (!$this->plan->liftsGroupFilters && $this->plan->selectors === null) {
            return;
        }
        $this->reporter->extras->attempt(Extras::GROUPS, function (): void {
            $suite = Internals::argument(TestSuite::class);
            // The main process of a launcher has no suite.
            if ($suite || $this->plan->spool === null) {
                GroupFilters::lift($suite, $this->plan, $this->reporter->dialect->onlyGroup());
            }
        });
        if (!$this->reporter->extras->isOn(Extras::GROUPS)) {
            $this->reporter->leaveChoosingToOptions();
        }
    }

    private function suiteStarted(Event\TestSuite\TestSuite $suite): void
    {
        $this->tests->endCurrent();
        // A worker of ParaTest runs one suite after another, and shows each only once it has started.
        if ($this->openSuites === [] && !$this->isPlanned) {
            $running = Internals::caller(TestSuite::class);
            $this->narrow($running);
            $this->shareCoverageDriver();
            $this->plan($running, $suite);
        }
        $this->openSuites[] = $suite->name();
        $this->isRunnerPrinting = false;
        $this->tests->enter($suite);
    }

    private function suiteEnded(Event\TestSuite\TestSuite $suite): void
    {
        $this->tests->endCurrent();
        // Some versions end a class twice when its setUpBeforeClass throws.
        if (end($this->openSuites) === $suite->name()) {
            array_pop($this->openSuites);
            if ($suite->isForTestClass()) {
                $this->reporter->classEnded();
            }
        }
    }
}

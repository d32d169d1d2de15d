<?php

namespace PhptestLs;

use PHPUnit\Event;
use PHPUnit\Framework\TestSuite;
use PHPUnit\Runner\TestSuiteSorter;
use PHPUnit\TextUI\Configuration\Registry;

require_once __DIR__ . '/RunnerResult.php';
require_once __DIR__ . '/TestEvents.php';

/**
 * Follows a run of PHPUnit 10 or later through its events.
 */
final class Tracer implements Event\Tracer\Tracer
{
    /** PHPUnit's subscribers that only take note of an event, and print nothing. */
    private const SILENT = '/^PHPUnit.(?:TestRunner.TestResult'
        . '|Runner.(?:ResultCache|TestRunHistory|DeprecationCollector)'
        . '|TextUI.Output.Default.ProgressPrinter.TestPreparedSubscriber)\b/';

    private TestEvents $tests;
    private ?Event\DirectDispatcher $dispatcher = null;
    /** @var array<string, bool> By the class of an event: whether the runner can print in answer to it. */
    private array $mayPrint = [];
    /** How many events are being dispatched, one inside the other. */
    private int $dispatching = 0;
    /** @var list<string> The names of the suites that have started and not ended. */
    private array $openSuites = [];
    private bool $isPlanned = false;
    private bool $sharesDriver = false;
    /** From the loaded suite to the first test, and after the last, all that is printed is the runner's. */
    private bool $isRunnersTurn = false;

    public function __construct(private Plan $plan, private Reporter $reporter)
    {
        $this->tests = new TestEvents($plan, $reporter);
        $reporter->beforeExit = $this->tests->atExit(...);
        $reporter->speaker->runnerUsesStandardError = Registry::get()->outputToStandardErrorStream();
    }

    public function trace(Event\Event $event): void
    {
        if (method_exists($event, 'test') && $event->test() instanceof Event\Code\Test) {
            // These two lead to an event of ours and a speaker's mark, and to no code of the project.
            if ($event instanceof Event\Test\PreparationStarted || $event instanceof Event\Test\Finished) {
                $this->reporter->channel->hold();
            }
            $this->tests->handle($event, $event->test());
        } elseif (str_starts_with($event::class, 'PHPUnit\Event\Test\\')) {
            $this->tests->handleOther($event);
        } else {
            $this->handleRunEvent($event);
        }
        if ($this->mayPrint[$event::class] ??= $this->followSubscribers($event)) {
            $this->dispatching++;
            $this->reporter->speaker->runner();
        } else {
            $this->markSpeaker();
        }
        $this->reporter->channel->release();
    }

    /** PHPUnit calls this after the subscribers of an event, among which are its printers. */
    public function notify(): void
    {
        $this->dispatching--;
        $this->markSpeaker();
    }

    private function markSpeaker(): void
    {
        if ($this->isRunnersTurn || $this->dispatching > 0) {
            $this->reporter->speaker->runner();
        } else {
            $this->reporter->speaker->project($this->reporter->runningKey);
        }
    }

    /** A tracer is called before the subscribers. To be called after them too, it joins the end of their list. */
    private function followSubscribers(Event\Event $event): bool
    {
        $this->dispatcher ??= Internals::caller(Event\DirectDispatcher::class);
        if (!$this->dispatcher) {
            return false;
        }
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
            $this->isRunnersTurn = true;
        } elseif ($event instanceof Event\TestRunner\Started) {
            $this->narrow(Internals::argument(TestSuite::class));
        } elseif ($event instanceof Event\TestSuite\Filtered) {
            $this->liftGroupFilters(Internals::argument(TestSuite::class));
        } elseif ($event instanceof Event\TestRunner\ExecutionStarted) {
            $this->plan(Internals::argument(TestSuite::class));
        } elseif ($event instanceof Event\TestSuite\Started) {
            $this->suiteStarted($event->testSuite());
        } elseif ($event instanceof Event\TestSuite\Skipped) {
            $this->tests->decideAll($event->testSuite(), new Verdict('skipped', $event->message()));
            $this->suiteEnded($event->testSuite());
        } elseif ($event instanceof Event\TestSuite\Finished) {
            $this->suiteEnded($event->testSuite());
        } elseif ($event instanceof Event\TestRunner\ExecutionFinished) {
            $this->tests->endCurrent();
            $this->isRunnersTurn = true;
        } elseif ($event instanceof Event\Application\Finished) {
            $this->reporter->finished(RunnerResult::failsWithoutFailedTests());
            $this->isRunnersTurn = false;
        } elseif (str_ends_with($event::class, 'Triggered') && method_exists($event, 'message')) {
            $this->reporter->issue($event->message(), !$event instanceof Event\TestRunner\WarningTriggered);
        }
    }

    private function narrow(?TestSuite $suite): void
    {
        if ($suite) {
            $this->reporter->narrow($suite, Registry::get()->executionOrder() === TestSuiteSorter::ORDER_DEFAULT);
        }
    }

    private function plan(?TestSuite $suite): void
    {
        $this->shareCoverageDriver();
        $this->isPlanned = $suite !== null;
        if ($suite) {
            $this->reporter->planned($suite);
            $this->tests->reportLoadErrors();
        }
    }

    private function shareCoverageDriver(): void
    {
        $runner = \PHPUnit\Runner\CodeCoverage::instance();
        if ($this->reporter->evidence && $runner->isActive() && !$this->sharesDriver) {
            $this->sharesDriver = true;
            $shared = $this->reporter->evidence->shareDriverWith($runner->codeCoverage());
            Internals::write($runner, 'codeCoverage', $shared);
        }
    }

    /** No option can switch off the groups that the configuration includes, or the one that `only` stands for. */
    private function liftGroupFilters(?TestSuite $suite): void
    {
        $factory = $suite ? Internals::read($suite, 'iteratorFilter') : null;
        if (!$factory) {
            return;
        }
        $filters = Internals::read($factory, 'filters');
        foreach ($filters as $index => $filter) {
            [$iterator, $groups] = array_values($filter);
            $isByGroup = str_ends_with(is_string($iterator) ? $iterator : $iterator->name, 'GroupFilterIterator');
            $isOnly = $groups === [$this->reporter->dialect->onlyGroup()];
            // Where the plan names parts, the selection has already heeded `only`.
            if ($isByGroup && ($isOnly ? $this->plan->parts !== null : $this->plan->overridesGroups)) {
                // A factory must keep at least one filter, so this one is told to exclude nothing.
                $harmless = \PHPUnit\Runner\Filter\ExcludeGroupFilterIterator::class;
                $harmless = is_string($iterator) ? $harmless : new \ReflectionClass($harmless);
                $filters[$index] = array_combine(array_keys($filter), [$harmless, []]);
            }
        }
        Internals::write($factory, 'filters', $filters);
    }

    private function suiteStarted(Event\TestSuite\TestSuite $suite): void
    {
        $this->tests->endCurrent();
        // A worker of ParaTest runs one suite after another, and shows each only once it has started.
        if ($this->openSuites === [] && !$this->isPlanned) {
            $running = Internals::caller(TestSuite::class);
            $this->narrow($running);
            $this->plan($running);
        }
        $this->openSuites[] = $suite->name();
        $this->isRunnersTurn = false;
        $this->tests->enter($suite);
    }

    private function suiteEnded(Event\TestSuite\TestSuite $suite): void
    {
        $this->tests->endCurrent();
        // Some versions end a class twice when its setUpBeforeClass throws.
        if (end($this->openSuites) === $suite->name()) {
            array_pop($this->openSuites);
            if ($suite->isForTestClass()) {
                $this->reporter->shares->takeNextClass();
            }
        }
    }
}

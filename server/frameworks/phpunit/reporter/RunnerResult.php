<?php

namespace PhptestLs;

use PHPUnit\Event\Event;
use PHPUnit\TestRunner\TestResult\Facade;
use PHPUnit\TextUI\Configuration\Registry;
use PHPUnit\TextUI\ShellExitCodeCalculator;

/**
 * Asks the result that PHPUnit 10 or later keeps, so that its rules need not be written again here.
 */
final class RunnerResult
{
    /**
     * The warnings, notices and deprecations of a test, less those that are suppressed, ignored or in a baseline.
     *
     * @return list<Verdict>
     */
    public static function warningsOf(string $testId): array
    {
        $result = Facade::result();
        $verdicts = [];
        $lists = ['errors', 'phpWarnings', 'warnings', 'phpNotices', 'notices', 'phpDeprecations', 'deprecations'];
        foreach ($lists as $list) {
            foreach ($result->$list() as $issue) {
                $verdicts[] = self::warningFrom($issue, $testId);
            }
        }
        return array_values(array_filter($verdicts));
    }

    public static function isIgnored(Event $event): bool
    {
        return method_exists($event, 'ignoredByTest') && $event->ignoredByTest();
    }

    /** Takes back what PHPUnit noted against a test while it loaded it. */
    public static function forget(string $testId): void
    {
        $collector = Internals::read(Facade::class, 'collector');
        foreach (['testTriggeredPhpunitErrorEvents', 'testTriggeredPhpunitWarningEvents'] as $list) {
            if (is_object($collector) && property_exists($collector, $list)) {
                Internals::write($collector, $list, array_diff_key(Internals::read($collector, $list), [$testId => 0]));
            }
        }
    }

    /** Null where this version of PHPUnit cannot be asked. */
    public static function failsWithoutFailedTests(): ?bool
    {
        try {
            $forgiving = Internals::copyOf(Facade::result(), ['testErroredEvents' => [], 'testFailedEvents' => []]);
            return (new ShellExitCodeCalculator())->calculate(Registry::get(), $forgiving) !== 0;
        } catch (\Throwable) {
            return null;
        }
    }

    private static function warningFrom(mixed $issue, string $testId): ?Verdict
    {
        // Before 10.3 a list holds the events of each test.
        if (is_array($issue)) {
            return $issue[0]->test()->id() === $testId
                ? new Verdict('warning', $issue[0]->message(), "{$issue[0]->file()}:{$issue[0]->line()}")
                : null;
        }
        return isset($issue->triggeringTests()[$testId])
            ? new Verdict('warning', $issue->description(), "{$issue->file()}:{$issue->line()}")
            : null;
    }
}

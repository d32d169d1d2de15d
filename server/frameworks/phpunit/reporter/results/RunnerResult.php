<?php

namespace PhptestLs;

use PHPUnit\Event\Event;
use PHPUnit\TestRunner\TestResult\Facade;
use PHPUnit\TextUI\Configuration\Registry;
use PHPUnit\TextUI\ShellExitCodeCalculator;

/**
 * Reads the result that PHPUnit 10 or later collects, so that its rules are not duplicated here.
 */
final class RunnerResult
{
    /** The methods that give the issues of tests, each with its name before 10.3. */
    private const LISTS = [
        'errors' => 'testTriggeredErrorEvents',
        'phpWarnings' => 'testTriggeredPhpWarningEvents',
        'warnings' => 'testTriggeredWarningEvents',
        'phpNotices' => 'testTriggeredPhpNoticeEvents',
        'notices' => 'testTriggeredNoticeEvents',
        'phpDeprecations' => 'testTriggeredPhpDeprecationEvents',
        'deprecations' => 'testTriggeredDeprecationEvents',
    ];

    /**
     * The warnings, notices and deprecations of a test, less those that are suppressed, ignored or in a baseline.
     *
     * @return list<Verdict>
     */
    public static function warningsOf(string $testId): array
    {
        $result = Facade::result();
        $verdicts = [];
        foreach (self::LISTS as $list => $olderName) {
            // Before 10.3 a list holds the events of each test.
            foreach (method_exists($result, $olderName) ? $result->$olderName()[$testId] ?? [] : [] as $event) {
                $verdicts[] = self::warningFromEvent($event);
            }
            foreach (method_exists($result, $olderName) ? [] : $result->$list() as $issue) {
                if (isset($issue->triggeringTests()[$testId])) {
                    $verdicts[] = new Verdict('warning', $issue->description(), "{$issue->file()}:{$issue->line()}");
                }
            }
        }
        return $verdicts;
    }

    public static function warningFromEvent(mixed $event): Verdict
    {
        return new Verdict('warning', $event->message(), "{$event->file()}:{$event->line()}");
    }

    public static function isIgnored(Event $event): bool
    {
        foreach (['wasSuppressed', 'ignoredByTest', 'ignoredByBaseline'] as $method) {
            if (method_exists($event, $method) && $event->$method()) {
                return true;
            }
        }
        return false;
    }

    /** Removes the errors and warnings that PHPUnit recorded for a test while loading it. */
    public static function forget(string $testId): void
    {
        $collector = Internals::read(Facade::class, 'collector');
        foreach ($collector ? ['testTriggeredPhpunitErrorEvents', 'testTriggeredPhpunitWarningEvents'] : [] as $list) {
            Internals::write($collector, $list, array_diff_key(Internals::read($collector, $list), [$testId => 0]));
        }
    }

    public static function failsWithoutFailedTests(): bool
    {
        $configuration = Registry::get();
        $arguments = [];
        // Older releases take each setting as a separate parameter, named like the configuration's method.
        foreach ((new \ReflectionMethod(ShellExitCodeCalculator::class, 'calculate'))->getParameters() as $parameter) {
            $arguments[] = match ($parameter->name) {
                'configuration' => $configuration,
                'result' => Internals::copyOf(Facade::result(), ['testErroredEvents' => [], 'testFailedEvents' => []]),
                default => $configuration->{$parameter->name}(),
            };
        }
        return (new ShellExitCodeCalculator())->calculate(...$arguments) !== 0;
    }
}
